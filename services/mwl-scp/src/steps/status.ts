import { StepStatus } from '@gantry/proto';
import type { Transaction } from '@gantry/runtime';

/** Scheduled Procedure Step Status, as the worklist returns it. */
export type ScheduledStatus = Exclude<keyof typeof StepStatus, 'UNSPECIFIED'>;
export type Progress = 'STARTED' | 'COMPLETED' | 'DISCONTINUED';

export const OPEN_STATUSES: readonly ScheduledStatus[] = ['SCHEDULED', 'ARRIVED', 'STARTED'];
export const STATUSES: readonly ScheduledStatus[] = [
  ...OPEN_STATUSES,
  'COMPLETED',
  'DISCONTINUED',
  'CANCELED',
];

export function scheduledStatus(status: StepStatus): ScheduledStatus {
  return STATUSES.find((name) => StepStatus[name] === status) ?? 'SCHEDULED';
}

export interface StepProgress {
  ordered_status: ScheduledStatus;
  performed_status: Progress | null;
}

/** How far the work on an order is. Steps that the RIS closed before any work do not count. */
export function progressOf(steps: readonly StepProgress[]): Progress | null {
  const performed = steps
    .filter((step) => step.performed_status || OPEN_STATUSES.includes(step.ordered_status))
    .map((step) => step.performed_status);
  if (performed.every((status) => status === null)) return null;
  if (performed.some((status) => status === null || status === 'STARTED')) return 'STARTED';
  return performed.includes('COMPLETED') ? 'COMPLETED' : 'DISCONTINUED';
}

/**
 * Every writer of steps holds this. Orders, merges, MPPS and images each look for the others'
 * rows, so two that ran side by side could miss each other. Queries never wait for it.
 */
export function lockSteps(transaction: Transaction): Promise<void> {
  return transaction.lock('steps');
}
