import { generateUid } from '@gantry/dicom';
import { ErrorCode, type Group } from '@gantry/hl7';
import { foldText } from '@gantry/identity';
import { resourceId } from '@gantry/runtime';
import type { OrderAction } from '@gantry/site';
import { fault, limitGroups, type Reading } from '../../reading/reading.ts';
import { type Entry, type OrderState, resourceOf, type Step } from '../../records/entry.ts';
import {
  type Attributes,
  mergeAttributes,
  pathsOf,
  readAttributes,
  type Sourced,
  textOf,
  without,
} from '../../worklist/attributes.ts';
import { readMeasurements } from '../../worklist/measurements.ts';
import { imagingSegments, unnamedModality } from '../../worklist/modalities.ts';
import { orderRules, procedureKeywords } from '../../worklist/order-rules.ts';
import { advance, isFinal } from '../requests/control.ts';

/** Whether the order is for imaging; undefined if its segments do not say. */
export function isForImaging(group: Group, reading: Reading): boolean | undefined {
  if (group.segment('RXO') || group.segment('RXE')) return false;
  const { Modality } = readAttributes({ Modality: orderRules.Modality }, group, reading);
  if (Modality) return Modality.value !== '';
  if (reading.message.code === 'OMI' || imagingSegments.some((name) => group.segment(name)))
    return true;
  return reading.sender.defaultModality && group.segment('OBR') ? true : undefined;
}

/** What the order says of each step: one for each IPC, or one in all. */
export function readSteps(group: Group, reading: Reading): Attributes[] {
  const controls = group.all('IPC');
  limitGroups('steps', controls.length, group.segments.length - controls.length);
  const scopes = controls.map((ipc) => group.with([ipc, ...group.segments]));
  const steps = (scopes.length > 0 ? scopes : [group]).map((scope) =>
    readAttributes(orderRules, scope, reading),
  );
  const seen = new Set<string>();
  for (const [index, ipc] of controls.entries()) {
    const id = textOf(steps[index]?.ScheduledProcedureStepID);
    const place = `${textOf(steps[index]?.StudyInstanceUID)} ${id}`;
    if (id && seen.has(place))
      throw fault(ErrorCode.DuplicateKey, ipc.field(4), 'names a step twice');
    seen.add(place);
  }
  return steps;
}

const madeUp = (value: string, source = 'generated'): Sourced => ({ value, source, standIn: true });

/** Fills in what a worklist item must have. It is stored, and so made up only once. */
function completed(
  attributes: Attributes,
  siblings: readonly Step[],
  key: string,
  reading: Reading,
) {
  const code = (prefix: string, ...seed: string[]) =>
    madeUp((prefix + resourceId(key, ...seed).toUpperCase()).slice(0, 16));
  const procedureId = textOf(attributes.RequestedProcedureID);
  const sibling = siblings.find(
    (step) => !procedureId || textOf(step.attributes.RequestedProcedureID) === procedureId,
  )?.attributes;
  const defaults: Record<string, () => Sourced> = {
    StudyInstanceUID: () => sibling?.StudyInstanceUID ?? madeUp(generateUid()),
    AccessionNumber: () => sibling?.AccessionNumber ?? code('A'),
    RequestedProcedureID: () => sibling?.RequestedProcedureID ?? code('RP'),
    ScheduledProcedureStepID: () =>
      code('SPS', ...siblings.map((step) => textOf(step.attributes.ScheduledProcedureStepID))),
    ScheduledProcedureStepStartDateTime: () => madeUp(reading.clock.localNow(), 'time of arrival'),
    Modality: () => madeUp(unnamedModality(reading), 'default'),
  };
  const missing = Object.entries(defaults).filter(([keyword]) => !textOf(attributes[keyword]));
  return {
    ...attributes,
    ...Object.fromEntries(missing.map(([keyword, make]) => [keyword, make()])),
  };
}

export interface StepChange {
  key: string;
  action: OrderAction;
  given: readonly Attributes[];
  /** The message lists the steps with IPC segments. */
  listed: boolean;
  /** The order is for another procedure now. */
  replaced: boolean;
  /** What ADT has said, for a new step whose order is silent on it. */
  condition: Attributes;
  group: Group;
}

/** Whether OBR-4 has another code than before, or other words for it. */
export function isAnotherProcedure(entry: Entry, group: Group): boolean {
  const [code, text] = [group.get('OBR-4'), group.get('OBR-4.2')];
  const [oldCode, oldText] = [
    entry.numbers?.service?.value,
    resourceOf(entry, 'ServiceRequest')?.code?.concept?.text,
  ];
  const differ = (now: string, old = '') =>
    now !== '' && old !== '' && foldText(now) !== foldText(old);
  return differ(code, oldCode) || differ(text, oldText);
}

function updated(
  stored: Attributes,
  given: Attributes,
  { group, replaced }: StepChange,
  reading: Reading,
) {
  const kept = without(stored, replaced ? procedureKeywords : []);
  // A code that comes without its words, as in a change of status, leaves the words as they are.
  const isTerse = !replaced && !group.get('OBR-4.2') && stored.RequestedProcedureDescription;
  const said = without(
    given,
    isTerse
      ? procedureKeywords.filter(
          (keyword) => given[keyword]?.standIn && given[keyword]?.source === 'OBR-4',
        )
      : [],
  );
  return mergeAttributes(orderRules, kept, { ...said, ...readMeasurements(group, reading, kept) });
}

const idOf = (attributes: Attributes) => textOf(attributes.ScheduledProcedureStepID);

/** Pairs each stored step with what the message says of it, and yields the steps that are new. */
function pair(stored: readonly Step[], { action, given, listed }: StepChange) {
  const [only] = given;
  if (only && !listed && !idOf(only) && stored.length > 0) {
    return { updates: new Map(stored.map((step) => [step, only])), added: [] };
  }
  const updates = new Map<Step, Attributes>();
  const unclaimed = () => stored.filter((step) => !updates.has(step));
  const unmatched = given.filter((attributes) => {
    const step = unclaimed().find((one) => idOf(one.attributes) === idOf(attributes));
    return !(step && updates.set(step, attributes));
  });
  const added = unmatched.filter((attributes) => {
    // A step may get its ID late, and a change to an order of one step may rename it.
    const renames = !listed && action !== 'New' && stored.length === 1;
    const step = unclaimed().find(
      (one) => renames || !idOf(attributes) || one.attributes.ScheduledProcedureStepID?.standIn,
    );
    return !(step && updates.set(step, attributes));
  });
  return { updates, added };
}

/** The steps of an order after a message. */
export function applySteps(
  order: OrderState | undefined,
  change: StepChange,
  reading: Reading,
): Step[] {
  const { action, key } = change;
  const stored = order?.steps ?? [];
  const { updates, added } = pair(stored, change);
  const replacesAll = change.listed && ['New', 'Change', 'Schedule'].includes(action);
  const steps = stored.flatMap((step): Step[] => {
    const given = updates.get(step);
    if (!given) return replacesAll && !isFinal(step.progress) ? [] : [step];
    const attributes = completed(
      updated(step.attributes, given, change, reading),
      [],
      key,
      reading,
    );
    return [{ progress: advance(step.progress, action), attributes }];
  });
  for (const given of added) {
    // The order may have been cancelled before this, its first description, arrived.
    const progress = advance(order?.progress, action);
    steps.push({
      progress,
      attributes: completed(updated(change.condition, given, change, reading), steps, key, reading),
    });
  }
  return steps;
}

export function warnIfNotListed(group: Group, reading: Reading): void {
  if (!group.segment('OBR')) return;
  const fields = pathsOf('Modality', orderRules.Modality, reading).join(' and ');
  reading.warn(`Not put on the worklist: ${fields} name no imaging modality`);
}
