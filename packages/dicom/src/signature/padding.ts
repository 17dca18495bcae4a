// DCMTK evens an odd value with a NUL and drops surplus padding from text as it reads, and hashes
// the result, where the standard hashes the bytes as they are. For most values that is the same.
import type { DataSet } from '../data-set/data-set.ts';
import { padded } from '../data-set/encode-value.ts';
import { paddingOf, type Vr, vrInfo } from '../dictionary/vr.ts';

const isSpace = (byte: number) => byte === 0x20 || (byte >= 0x09 && byte <= 0x0d);

/** The value as DCMTK hashes it; the same buffer if nothing differs. */
export function leastPadded(bytes: Buffer, vr: Vr): Buffer {
  const even = padded(bytes, 'OB');
  if (vrInfo[vr].type !== 'text') return even;
  const text = vr === 'UI' && even.some(isSpace) ? even.filter((byte) => !isSpace(byte)) : even;
  const padding = paddingOf(vr);
  let end = text.length;
  while (end > 0 && text[end - 1] === padding) end--;
  if (text === even && end + (end % 2) === even.length) return even;
  return padded(Buffer.from(text.subarray(0, end)), vr);
}

/**
 * Changes values, at every depth, so that any verifier hashes the same bytes. Where the data set is
 * signed already, `oddOnly` spares padding that the signature may cover.
 */
export function settlePadding(dataSet: DataSet, oddOnly: boolean): void {
  for (const [element, owner] of [...dataSet.walk()]) {
    if (element.kind !== 'value' || (oddOnly && element.bytes.length % 2 === 0)) continue;
    const bytes = leastPadded(element.bytes, element.vr);
    if (bytes !== element.bytes) owner.put({ ...element, bytes });
  }
}
