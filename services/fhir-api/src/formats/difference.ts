import { type Structure, structureOf } from '../definitions/structures.ts';
import {
  isEqual,
  isObject,
  type Json,
  type JsonObject,
  listOf,
  nonEmpty,
  type Resource,
} from './json.ts';

type Value = Json | undefined;

/**
 * Applies to `current` what changed from `before` to `after`, and nothing else: what a client
 * wrote stays, unless the feed has something new to say of that very element.
 */
export function applyDifference(
  current: Resource | undefined,
  before: Resource | undefined,
  after: Resource,
): Resource {
  if (!current) return after;
  const { resourceType } = after;
  return { ...mergeObject(current, before ?? {}, after, structureOf(resourceType)), resourceType };
}

/** The members of other data types mean something only together, as a reference and its display. */
const hasIndependentMembers = (type: string) =>
  type.includes('.') || type === 'Period' || type === 'Meta';

function mergeObject(current: JsonObject, before: JsonObject, after: JsonObject, of: Structure) {
  const merged = { ...current };
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const property = of.properties.get(key.replace(/^_/, ''));
    if (!property || isEqual(before[key], after[key])) continue;
    merged[key] = mergeValue(current[key], before[key], after[key], property.type);
    if (!property.element.choice || after[key] === undefined) continue;
    for (const other of of.properties.values()) {
      if (other !== property && other.element === property.element) merged[other.key] = undefined;
    }
  }
  return merged;
}

function mergeValue(current: Value, before: Value, after: Value, type: string): Value {
  if (current === undefined || isEqual(current, before)) return after;
  if (Array.isArray(current) && current.every(isObject)) {
    return nonEmpty(mergeItems(current, listOf(before), listOf(after)));
  }
  if (!isObject(current) || !hasIndependentMembers(type)) return after;
  const members = (value: Value) => (isObject(value) ? value : {});
  const merged = mergeObject(current, members(before), members(after), structureOf(type));
  return Object.values(merged).some((member) => member !== undefined) ? merged : undefined;
}

function mergeItems(current: Json[], before: Json[], after: Json[]): Json[] {
  const has = (items: Json[], item: Value) => items.some((one) => isEqual(one, item));
  const removedByClient = (item: Value) => has(before, item) && !has(current, item);
  // An item in the place of one that both sides replaced is the client's edit of an outdated one.
  const isOutdated = (index: number) =>
    removedByClient(before[index]) && !has(after, before[index]);
  const clients = current.filter(
    (item, index) => !has(before, item) && !has(after, item) && !isOutdated(index),
  );
  return [...after.filter((item) => !removedByClient(item)), ...clients];
}
