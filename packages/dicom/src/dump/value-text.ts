import { stringsOf } from '../data-set/decode-value.ts';
import type { ValueElement } from '../data-set/element.ts';
import { tagOf } from '../dictionary/tags.ts';
import { type Vr, vrInfo } from '../dictionary/vr.ts';
import { floatText } from './float-text.ts';
import { tagText } from './names.ts';

type Spell = (bytes: Buffer, at: number) => string;

const hex = (value: number, digits: number) => value.toString(16).padStart(digits, '0');
const float: Spell = (bytes, at) => floatText(bytes.readFloatLE(at), 9);
const double: Spell = (bytes, at) => floatText(bytes.readDoubleLE(at), 17);
const long: Spell = (bytes, at) => String(bytes.readUInt32LE(at));
const veryLong: Spell = (bytes, at) => String(bytes.readBigUInt64LE(at));

const SPELLINGS: Partial<Record<Vr, Spell>> = {
  AT: (bytes, at) => `(${tagText(tagOf(bytes.readUInt16LE(at), bytes.readUInt16LE(at + 2)))})`,
  OW: (bytes, at) => hex(bytes.readUInt16LE(at), 4),
  US: (bytes, at) => String(bytes.readUInt16LE(at)),
  SS: (bytes, at) => String(bytes.readInt16LE(at)),
  SL: (bytes, at) => String(bytes.readInt32LE(at)),
  SV: (bytes, at) => String(bytes.readBigInt64LE(at)),
  UL: long,
  OL: long,
  UV: veryLong,
  OV: veryLong,
  FL: float,
  OF: float,
  FD: double,
  OD: double,
};

export const valueSize = (vr: Vr): number => (vr === 'AT' ? 4 : vrInfo[vr].wordSize);

/** The values of a VR that is not text, one by one, as dumps and XML spell them. */
export function* binaryValues(bytes: Buffer, vr: Vr): Generator<string> {
  const spell = SPELLINGS[vr] ?? ((_, at) => hex(bytes.readUInt8(at), 2));
  const size = valueSize(vr);
  for (let at = 0; at + size <= bytes.length; at += size) yield spell(bytes, at);
}

/** Joins values with backslashes, in pieces, because pixel data can outgrow a string. */
export function* joinedInPieces(values: Iterable<string>): Generator<string> {
  let piece = '';
  let separator = '';
  for (const value of values) {
    piece += separator + value;
    separator = '\\';
    if (piece.length < 1 << 16) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}

/** The whole text without its trailing padding. With `raw`, each byte is one character. */
export function wholeText(
  { bytes, vr, characterSet }: ValueElement,
  { raw = false, keepPadding = false },
): string {
  const padding = vr === 'UI' ? 0 : 0x20;
  let end = bytes.length;
  while (!keepPadding && end > 0 && bytes[end - 1] === padding) end--;
  const text = bytes.subarray(0, end);
  return raw || !vrInfo[vr].localized ? text.toString('latin1') : characterSet.decode(text, vr);
}

/** The value multiplicity. An "other" VR counts as one value even when it is empty. */
export function multiplicity(element: ValueElement): number {
  const { type } = vrInfo[element.vr];
  if (type === 'binary') return 1;
  if (type === 'text') return stringsOf(element).length;
  return Math.floor(element.bytes.length / valueSize(element.vr));
}
