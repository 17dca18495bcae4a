import { ErrorCode, type Group } from '@gantry/hl7';
import {
  type AssignedNumber,
  compareNumbers,
  compareWithAny,
  type NumberMatch,
  overallMatch,
} from '@gantry/identity';
import { preferring } from '@gantry/runtime';
import type { OrderAction } from '@gantry/site';
import { fault, firstField, originOf, type Reading } from '../../reading/reading.ts';
import type { Entry, Numbers } from '../../records/entry.ts';
import { type NumberIndex, numberIn, plainNumber } from '../../records/numbers.ts';
import { pathsOf, textOf } from '../../worklist/attributes.ts';
import { orderField, orderRules } from '../../worklist/order-rules.ts';

export const accessionField = (group: Group, reading: Reading) =>
  firstField(group, ...pathsOf('AccessionNumber', orderRules.AccessionNumber, reading));

/** The numbers that identify an order. An accession number counts across the site. */
export function orderNumbers(group: Group, reading: Reading): Numbers {
  const source = (keyword: Parameters<typeof orderField>[0]) => orderField(keyword, group, reading);
  const numbers = {
    placer: numberIn(source('PlacerOrderNumberImagingServiceRequest'), reading.origin),
    filler: numberIn(source('FillerOrderNumberImagingServiceRequest'), reading.origin),
    accession: numberIn(accessionField(group, reading)),
    study: plainNumber(source('StudyInstanceUID')?.get()),
    procedure: plainNumber(source('RequestedProcedureID')?.get()),
    service: plainNumber(group.get('OBR-4') || group.get('RXO-1')),
  };
  if (numbers.placer || numbers.filler || numbers.accession) return numbers;
  return { ...numbers, other: plainNumber(group.get('ORC-4')) };
}

/** The values that an order's steps have, given or generated. */
export function stepNumbers({ order }: Entry, keyword: 'AccessionNumber' | 'StudyInstanceUID') {
  return (order?.steps ?? []).flatMap(({ attributes }) => {
    const value = textOf(attributes[keyword]);
    return value ? [{ value, namespace: '', isGiven: !attributes[keyword]?.standIn }] : [];
  });
}

/** The index keys under which an order is found by its steps' numbers. */
export const keysOfSteps = (index: NumberIndex, entry: Entry) => [
  ...index.keysOf('other', stepNumbers(entry, 'AccessionNumber')),
  ...index.keysOf('study', stepNumbers(entry, 'StudyInstanceUID')),
];

/** A generated number finds its order, but a given one may take its place. */
function compareWithSteps(
  given: AssignedNumber | undefined,
  entry: Entry,
  kind: 'accession' | 'study',
) {
  const steps = stepNumbers(entry, kind === 'study' ? 'StudyInstanceUID' : 'AccessionNumber');
  const own = entry.numbers?.[kind];
  const known = [...(own ? [own] : []), ...steps.filter(({ value }) => value !== own?.value)];
  const match = compareWithAny(given, known);
  return match === 'differs' && !own && !steps.some(({ isGiven }) => isGiven) ? 'unknown' : match;
}

/** How each of a message's numbers compares with those of an order or a report. */
export function compareWithEntry(numbers: Numbers, entry: Entry) {
  const stored = entry.numbers ?? {};
  const sender = entry.order && originOf(entry.order.origin);
  const of = (kind: keyof Numbers) => {
    const known = stored[kind];
    const isScoped = kind === 'placer' || kind === 'filler';
    return compareNumbers(
      numbers[kind],
      known && isScoped ? { ...known, sender: known.sender ?? sender } : known,
    );
  };
  const [placer, filler] = [of('placer'), of('filler')];
  // A system that writes one number into both fields has given one number.
  const isOneNumber = placer === filler && numbers.placer?.value === numbers.filler?.value;
  const ordering = overallMatch(isOneNumber ? [placer] : [placer, filler]);
  const [accession, study] = [
    compareWithSteps(numbers.accession, entry, 'accession'),
    compareWithSteps(numbers.study, entry, 'study'),
  ];
  const positive = (match: NumberMatch) => (match === 'differs' ? 'unknown' : match);
  const overall = overallMatch([
    ordering,
    study === 'same' ? study : accession,
    positive(of('other')),
    of('document'),
  ]);
  return {
    ordering,
    filler,
    accession,
    study,
    overall,
    procedure: of('procedure'),
    service: of('service'),
  };
}

export interface Search {
  numbers: Numbers;
  action: OrderAction;
  /** The orders that earlier groups of this message were about. */
  claimed?: ReadonlySet<string>;
}

function matchByNumbers(own: readonly Entry[], { numbers, action, claimed }: Search): Entry[] {
  const compared = own.map((entry) => ({ entry, ...compareWithEntry(numbers, entry) }));
  const changes = action === 'Change' || action === 'Schedule';
  const isRelated = ({ entry, overall, ordering, study, service }: (typeof compared)[number]) => {
    if (overall === 'same')
      return (
        action !== 'New' || ordering !== 'unknown' || study === 'same' || service !== 'differs'
      );
    if (overall !== 'coincides') return false;
    // Another system's new order is this one only if it is the filler taking it on.
    const adopts = service === 'same' && numbers.filler !== undefined && !entry.numbers?.filler;
    return action === 'New' ? adopts : changes || service !== 'differs';
  };
  const related = preferring(compared.filter(isRelated), ({ overall }) => overall === 'same');
  // A new order with a study of its own is another procedure, even if both are numbered 1.
  const identical = related.find(
    ({ study, procedure }) => study === 'same' || (procedure === 'same' && study !== 'differs'),
  );
  if (identical) return [identical.entry];
  const isFree = ({ entry }: { entry: Entry }) => !claimed?.has(entry.key);
  const possible = related
    .filter(isFree)
    .filter(({ study, procedure }) => study !== 'differs' && procedure !== 'differs');
  const matches = preferring(
    preferring(possible, ({ accession }) => accession === 'same'),
    ({ service }) => service === 'same',
  );
  if (matches.length > 0)
    return (action === 'New' ? matches.slice(0, 1) : matches).map(({ entry }) => entry);
  // A change may give the order's one procedure other identifiers.
  const ofOrder = compared.filter(
    ({ ordering, overall }) => ordering === 'same' || overall === 'same',
  );
  return ofOrder.length === 1 && changes ? ofOrder.filter(isFree).map(({ entry }) => entry) : [];
}

/**
 * The patient's orders that a message is about, and what its numbers turned out to be. One placer
 * number may cover several requested procedures: each is an order of its own, and a message that
 * tells none apart concerns them all.
 */
export function matchOrders(
  own: readonly Entry[],
  search: Search,
): { matches: Entry[]; numbers: Numbers } {
  const { numbers, action } = search;
  const matches = matchByNumbers(own, search);
  if (matches.length > 0 || action === 'New') return { matches, numbers };
  // Some systems quote the accession number in the place of an order number.
  for (const kind of ['filler', 'placer'] as const) {
    const value = numbers[kind]?.value;
    if (!value || (numbers.accession && numbers.accession.value !== value)) continue;
    const other = (number: AssignedNumber | undefined) =>
      number?.value === value ? undefined : number;
    const read = {
      ...numbers,
      placer: other(numbers.placer),
      filler: other(numbers.filler),
      accession: plainNumber(value),
    };
    const isGiven = (entry: Entry) =>
      stepNumbers(entry, 'AccessionNumber').some(
        (one) => one.value === value && (one.isGiven || !entry.numbers?.[kind]),
      );
    const found = matchByNumbers(own.filter(isGiven), { ...search, numbers: read });
    if (found.length > 0) return { matches: found, numbers: read };
  }
  return { matches, numbers };
}

/** An order never moves to another patient, two patients never share a study, and none is guessed. */
export function refuseIfUnsafe(
  matches: readonly Entry[],
  foreign: readonly Entry[],
  { numbers, action }: Search,
  group: Group,
  reading: Reading,
): void {
  const refuse = (keyword: Parameters<typeof orderField>[0], text: string) =>
    fault(
      ErrorCode.DuplicateKey,
      orderField(keyword, group, reading) ?? group.field('ORC-3'),
      text,
    );
  const ANOTHERS = "belongs to another patient's order";
  const compared = foreign.map((entry) => compareWithEntry(numbers, entry));
  if (compared.some(({ study }) => study === 'same')) throw refuse('StudyInstanceUID', ANOTHERS);
  const named = numbers.placer ? 'PlacerOrderNumberImagingServiceRequest' : 'AccessionNumber';
  const coinciding = matches.filter(
    (entry) => compareWithEntry(numbers, entry).overall === 'coincides',
  );
  if (new Set(coinciding.map(({ order }) => order && originOf(order.origin))).size > 1) {
    throw refuse(
      named,
      'is a number of several systems: give its namespace or the accession number',
    );
  }
  // Each system counts for itself, and some start over.
  const hasOrderNumber = Boolean(numbers.placer ?? numbers.filler);
  const clashes = compared.some(({ overall, ordering, study }) =>
    action === 'New'
      ? overall === 'same' && study !== 'differs' && (ordering === 'same' || !hasOrderNumber)
      : overall === 'same' || overall === 'coincides',
  );
  if (clashes && matches.length === 0) throw refuse(named, ANOTHERS);
}
