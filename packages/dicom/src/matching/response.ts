import { DataSet } from '../data-set/data-set.ts';
import type { DataElement } from '../data-set/element.ts';
import { UTF8 } from '../text/character-set.ts';
import { matches } from './match.ts';
import type { QueryKey } from './query.ts';

const NO_BYTES = Buffer.alloc(0);

/**
 * Exactly the keys asked for, with the candidate's values. A key without a value has zero length,
 * and a sequence holds only the items that match and have something to say. The candidate is
 * never shared, so the response may be changed.
 */
export function buildResponse(
  keys: readonly QueryKey[],
  candidate: DataSet,
  timeZone = 'UTC',
): DataSet {
  const response = new DataSet();
  for (const key of keys) response.put(answer(key, candidate, timeZone));
  return response;
}

function answer(
  { tag, vr, itemKeys }: QueryKey,
  candidate: DataSet,
  timeZone: string,
): DataElement {
  if (vr !== 'SQ') {
    const element = candidate.get(tag);
    if (element?.kind === 'value') return element.vr === 'UN' ? { ...element, vr } : element;
    return { kind: 'value', tag, vr, bytes: NO_BYTES, characterSet: UTF8 };
  }
  const items = candidate
    .items(tag)
    .filter((item) => matches(itemKeys ?? [], item, timeZone) && !isHollow(item))
    .map((item) => (itemKeys ? buildResponse(itemKeys, item, timeZone) : item.clone()));
  return { kind: 'sequence', tag, vr, items, undefinedLength: false };
}

/** Whether no element has a value, at any depth. */
export function isHollow(item: DataSet): boolean {
  return item.elements.every((element) =>
    element.kind === 'sequence'
      ? element.items.every(isHollow)
      : element.kind === 'value' && element.bytes.length === 0,
  );
}
