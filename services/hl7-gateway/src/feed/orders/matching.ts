import { ErrorCode, type Group } from '@gantry/hl7';
import type { OrderAction } from '@gantry/site';
import type { Entry, Numbers } from '../../records/entry.ts';
import { agree, areCompatible, numberIn, plainNumber } from '../../records/numbers.ts';
import { orderField } from '../../worklist/order-rules.ts';
import { fault, type Reading } from '../reading.ts';

/** The numbers that identify an order. */
export function orderNumbers(group: Group, reading: Reading): Numbers {
  const source = (keyword: Parameters<typeof orderField>[0]) => orderField(keyword, group, reading);
  const numbers = {
    placer: numberIn(source('PlacerOrderNumberImagingServiceRequest')),
    filler: numberIn(source('FillerOrderNumberImagingServiceRequest')),
    study: plainNumber(source('StudyInstanceUID')?.get()),
    procedure: plainNumber(source('RequestedProcedureID')?.get()),
    service: plainNumber(group.get('OBR-4') || group.get('RXO-1')),
  };
  if (numbers.placer || numbers.filler) return numbers;
  const other = source('AccessionNumber')?.get() || group.get('ORC-4');
  return { ...numbers, other: plainNumber(other) };
}

export interface Search {
  group: Group;
  reading: Reading;
  numbers: Numbers;
  action: OrderAction;
  patientId: string;
  /** Undefined where only an ORC came. */
  type: string | undefined;
  /** The orders that earlier groups of this message were about. */
  claimed: ReadonlySet<string>;
}

/** Whether both name the same requested procedure; undefined if they do not say. */
function sameProcedure(a: Numbers, b: Numbers = {}): boolean | undefined {
  const verdicts = [agree(a.study, b.study), agree(a.procedure, b.procedure)];
  return verdicts.includes(true) || (verdicts.includes(false) ? false : undefined);
}

/** An order never moves to another patient, and two patients never share a study. */
function refuseIfForeign(foreign: readonly Entry[], hasOwn: boolean, search: Search): void {
  const { group, reading, numbers, action } = search;
  const refuse = (keyword: Parameters<typeof orderField>[0]) => {
    const field = orderField(keyword, group, reading) ?? group.field('ORC-3');
    return fault(ErrorCode.DuplicateKey, field, "belongs to another patient's order");
  };
  if (foreign.some((entry) => agree(numbers.study, entry.numbers?.study)))
    throw refuse('StudyInstanceUID');
  const clash = foreign.some(({ numbers: stored = {}, order }) => {
    if (hasOwn || !areCompatible(numbers, stored)) return false;
    // Each system counts for itself, and some start over.
    const sameSystem = order?.origin.application === reading.message.get('MSH-3');
    return action !== 'New' || (sameSystem && agree(numbers.study, stored.study) !== false);
  });
  if (clash)
    throw refuse(numbers.placer ? 'PlacerOrderNumberImagingServiceRequest' : 'AccessionNumber');
}

/**
 * The stored orders that a group is about. One placer number may cover several requested
 * procedures: each is an order of its own, and a message that tells none apart concerns them all.
 */
export function matchOrders(candidates: readonly Entry[], search: Search): Entry[] {
  const { numbers, action, type, patientId, claimed } = search;
  const ofType = candidates.filter((entry) => !type || entry.resource?.resourceType === type);
  const own = ofType.filter(
    (entry) => entry.owner === patientId && areCompatible(numbers, entry.numbers),
  );
  refuseIfForeign(
    ofType.filter((entry) => entry.owner !== patientId),
    own.length > 0,
    search,
  );

  const identical = own.filter((entry) => sameProcedure(numbers, entry.numbers));
  const sameStudy = identical.filter(
    (entry) => agree(numbers.study, entry.numbers?.study) !== false,
  );
  // A new order with a study of its own is another procedure, even if both are numbered 1.
  if (sameStudy.length > 0) return sameStudy.slice(0, 1);
  const free = own.filter((entry) => !claimed.has(entry.key));
  const possible = free.filter((entry) => sameProcedure(numbers, entry.numbers) === undefined);
  const sameService = possible.filter((entry) => agree(numbers.service, entry.numbers?.service));
  const matches = sameService.length > 0 ? sameService : possible;
  if (action === 'New') return matches.slice(0, 1);
  if (matches.length > 0) return matches;
  // A change may give the order's one procedure other identifiers.
  return own.length === 1 && (action === 'Change' || action === 'Schedule') ? free : [];
}
