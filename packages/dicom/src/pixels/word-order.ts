// A 32-bit sample in big-endian OW is two words, the low one first (PS3.5 8.2, annex D), and DCMTK
// writes it so. GDCM writes the high one first, and pydicom reads it so. Nothing in a file tells which.
import type { DicomObject } from '../data-set/dicom-object.ts';
import { Tag } from '../dictionary/tags.ts';
import { encodingOf } from '../uids/transfer-syntaxes.ts';

export function hasDoubtfulWordOrder({ dataSet, transferSyntax }: DicomObject): boolean {
  const isWide =
    dataSet.number(Tag.BitsAllocated) === 32 && dataSet.get(Tag.PixelData)?.vr === 'OW';
  return isWide && encodingOf(transferSyntax).bigEndianPixels;
}

/** Between neighbouring pixels, the high word changes far less than the low one. */
export function isHighWordFirst(frame: Buffer): boolean {
  const change = (at: number) =>
    Math.abs(((frame.readUInt16LE(at) - frame.readUInt16LE(at - 4)) << 16) >> 16);
  let balance = 0;
  for (let at = 4; at + 4 <= frame.length; at += 4)
    balance += Math.sign(change(at + 2) - change(at));
  return balance > 0;
}

export function swapWords(frame: Buffer): Buffer {
  return Buffer.from(frame).swap32().swap16();
}
