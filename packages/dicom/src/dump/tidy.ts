import type { DataSet } from '../data-set/data-set.ts';
import type { DataElement } from '../data-set/element.ts';
import { padded } from '../data-set/encode-value.ts';
import { describeTag } from '../dictionary/lookup.ts';

function corrected(element: DataElement): DataElement {
  if (element.kind !== 'value') return element;
  const { bytes, vr } = element;
  if (vr === 'UI' && bytes.includes(0x20)) {
    return { ...element, bytes: padded(Buffer.from(bytes.filter((byte) => byte !== 0x20)), vr) };
  }
  return bytes.length % 2 ? { ...element, bytes: padded(bytes, vr) } : element;
}

/**
 * Brings a data set, in place, to the form in which DCMTK holds what it has read: elements in tag
 * order and each tag once. With `correct`, values have even lengths and UIDs lose their spaces.
 */
export function tidy(dataSet: DataSet, correct: boolean, warn: (message: string) => void): void {
  const elements = [...dataSet];
  const ordered = elements.every(({ tag }, index) => tag > (elements[index - 1]?.tag ?? -1));
  if (!ordered) for (const { tag } of elements) dataSet.delete(tag);
  const seen = new Set<number>();
  for (const element of elements) {
    if (seen.has(element.tag)) {
      warn(`${describeTag(element.tag)} occurs twice: only the first is used`);
      continue;
    }
    seen.add(element.tag);
    if (element.kind === 'sequence') for (const item of element.items) tidy(item, correct, warn);
    const result = correct ? corrected(element) : element;
    if (!ordered || result !== element) dataSet.put(result);
  }
}
