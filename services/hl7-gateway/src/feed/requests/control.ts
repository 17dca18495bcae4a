import { ErrorCode, type Group } from '@gantry/hl7';
import type { Hl7Sender, OrderAction } from '@gantry/site';
import type { ServiceRequest } from 'fhir/r5';
import { fault, type Reading } from '../../reading/reading.ts';
import type { OrderState, Progress } from '../../records/entry.ts';

type ControlRule = Hl7Sender['orderControl'][number];

/** HL7 table 0038, for a message that changes an order or its status. */
const byStatus: Record<string, OrderAction> = {
  '': 'Change',
  SC: 'Schedule',
  HD: 'Hold',
  IP: 'Start',
  A: 'Complete',
  CM: 'Complete',
  CA: 'Cancel',
  DC: 'Discontinue',
  RP: 'Cancel',
};

const rules = (controls: string, action: OrderAction, status?: string): ControlRule[] =>
  controls.split(' ').map((control) => ({ control, status, action }));

/** ORC-1 (HL7 table 0119) with ORC-5. The first rule that matches counts. */
const defaultOrderControl: readonly ControlRule[] = [
  ...rules('NW', 'Hold', 'HD'),
  ...rules('NW', 'Complete', 'CM'),
  ...rules('NW', 'Cancel', 'CA'),
  ...rules('NW SN RO CH', 'New'),
  ...Object.entries(byStatus).flatMap(([status, action]) => rules('XO XX SC', action, status)),
  ...rules('NA OK PA RE', 'Change'),
  ...rules('CA OC CR RP RU', 'Cancel'),
  ...rules('DC OD DR', 'Discontinue'),
  ...rules('HD OH', 'Hold'),
  ...rules('RL OE', 'Schedule'),
];

export function orderAction(group: Group, reading: Reading): OrderAction {
  const field = group.field('ORC-1');
  const control = field.get().toUpperCase();
  const status = group.get('ORC-5').toUpperCase();
  if (!control)
    throw fault(ErrorCode.RequiredField, field, 'is empty: it says what to do with the order');
  const matches = (rule: ControlRule) =>
    rule.control.toUpperCase() === control && (rule.status?.toUpperCase() ?? status) === status;
  const rule = reading.sender.orderControl.find(matches) ?? defaultOrderControl.find(matches);
  if (rule) return rule.action;
  const shown = (code: string) => (/^[A-Z]{0,3}$/.test(code) ? `"${code}"` : 'of this value');
  const pair = `${shown(control)} with ORC-5 ${shown(status)}`;
  throw fault(ErrorCode.TableValue, field, `${pair} has no rule: add one to orderControl`);
}

const results: Partial<Record<OrderAction, Progress>> = {
  Schedule: 'scheduled',
  Hold: 'held',
  Arrive: 'arrived',
  Start: 'started',
  Complete: 'completed',
  Cancel: 'cancelled',
  Discontinue: 'discontinued',
};

export function isFinal(progress: Progress): boolean {
  return progress === 'completed' || progress === 'cancelled' || progress === 'discontinued';
}

/** What is over stays over, so that a late or replayed message cannot revive an order. */
export function advance(progress: Progress | undefined, action: OrderAction): Progress {
  if (progress && isFinal(progress)) return progress;
  return results[action] ?? progress ?? 'scheduled';
}

/** An order is as far along as its least advanced step, and cancelled only if all of them are. */
export function overall(steps: readonly { progress: Progress }[]): Progress | undefined {
  const order = [
    'scheduled',
    'arrived',
    'started',
    'held',
    'completed',
    'discontinued',
    'cancelled',
  ] as const;
  return order.find((progress) => steps.some((step) => step.progress === progress));
}

const serviceStatuses: Partial<Record<Progress, ServiceRequest['status']>> = {
  held: 'on-hold',
  completed: 'completed',
  cancelled: 'revoked',
  discontinued: 'revoked',
};

export const serviceStatus = ({ progress }: OrderState) => serviceStatuses[progress] ?? 'active';
