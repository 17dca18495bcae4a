import type { DataSet } from '../data-set/data-set.ts';
import type { DataElement } from '../data-set/element.ts';
import { vrOf } from '../dictionary/lookup.ts';
import { groupOf, isGroupLength, isPrivate, Tag } from '../dictionary/tags.ts';
import { vrInfo } from '../dictionary/vr.ts';
import { parseUtcOffset } from '../values/date-time.ts';
import { malformed, parseCondition } from './parse-condition.ts';
import { type Clock, joinPeriods } from './period.ts';
import { isUniversal, type Query, type QueryKey, UNIVERSAL } from './query.ts';

export interface QueryOptions {
  /** The zone of stored dates and times. UTC by default. */
  timeZone?: string;
  /** Whether a date key and its time key form one period, as in a worklist. */
  combineDateAndTime?: boolean;
  /** A key that fails this is returned but not matched on. The path ends with its own tag. */
  canMatch?(path: readonly number[]): boolean;
}

/** These say how to read the identifier, and are neither matched nor returned as keys. */
const NOT_KEYS: readonly number[] = [
  Tag.SpecificCharacterSet,
  Tag.QueryRetrieveLevel,
  Tag.TimezoneOffsetFromUTC,
  Tag.DataSetTrailingPadding,
];
const FIRST_DATA_GROUP = 0x0008;

interface Parsing extends QueryOptions, Clock {
  timeZone: string;
  unsupported: number[];
}

/** Parses a C-FIND identifier. Throws a `QueryError` if it is malformed. */
export function parseQuery(identifier: DataSet, options: QueryOptions = {}): Query {
  const parsing = {
    ...options,
    timeZone: options.timeZone ?? 'UTC',
    offsetMinutes: parseUtcOffset(identifier.string(Tag.TimezoneOffsetFromUTC)),
    unsupported: [],
  };
  return { keys: parseKeys(identifier, [], parsing), unsupported: parsing.unsupported };
}

function parseKeys(dataSet: DataSet, parents: readonly number[], parsing: Parsing): QueryKey[] {
  const keys: QueryKey[] = [];
  for (const element of dataSet) {
    const { tag } = element;
    if (isGroupLength(tag) || groupOf(tag) < FIRST_DATA_GROUP || NOT_KEYS.includes(tag)) continue;
    if (isPrivate(tag) || vrOf(tag) === 'UN') parsing.unsupported.push(tag);
    else if (dataSet.get(tag) === element) {
      keys.push(parseKey(dataSet, element, [...parents, tag], parsing));
    }
  }
  const isRange = (tag: number) => dataSet.string(tag)?.includes('-') ?? false;
  if (parsing.combineDateAndTime) joinPeriods(keys, isRange, parsing);
  for (const { tag, condition } of keys) {
    if (condition.kind !== 'range' && condition.kind !== 'period') continue;
    if (condition.from && condition.to && condition.from > condition.to) {
      throw malformed(tag, 'ends before it begins');
    }
  }
  return keys;
}

function parseKey(
  owner: DataSet,
  element: DataElement,
  path: number[],
  parsing: Parsing,
): QueryKey {
  const { tag } = element;
  const vr = vrOf(tag);
  const returnOnly = { tag, vr, condition: UNIVERSAL };
  if (element.kind === 'sequence' && vr === 'SQ') {
    const [item, second] = element.items;
    if (second) throw malformed(tag, 'has more than one item');
    const itemKeys = item ? parseKeys(item, path, parsing) : [];
    if (itemKeys.length === 0) return returnOnly;
    const condition = itemKeys.every(isUniversal) ? UNIVERSAL : { kind: 'sequence' as const };
    return { tag, vr, condition, itemKeys };
  }
  const values = owner.strings(tag);
  if (values.length === 0 || values.join('') === '*') return returnOnly;
  const { type } = vrInfo[vr];
  const readable = element.vr !== 'UN' && type !== 'binary' && type !== 'sequence';
  if (readable && (parsing.canMatch?.(path) ?? true)) {
    return { tag, vr, condition: parseCondition(tag, vr, values, parsing.timeZone) };
  }
  parsing.unsupported.push(tag);
  return returnOnly;
}
