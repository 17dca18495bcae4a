import { vrOf } from '../dictionary/lookup.ts';
import { tagOf, tagToHex } from '../dictionary/tags.ts';
import { type Vr, vrInfo } from '../dictionary/vr.ts';
import type { ValueElement } from './element.ts';

type Read = (bytes: Buffer, at: number) => number | bigint;

const readers: Partial<Record<Vr, Read>> = {
  US: (bytes, at) => bytes.readUInt16LE(at),
  OW: (bytes, at) => bytes.readUInt16LE(at),
  SS: (bytes, at) => bytes.readInt16LE(at),
  UL: (bytes, at) => bytes.readUInt32LE(at),
  OL: (bytes, at) => bytes.readUInt32LE(at),
  SL: (bytes, at) => bytes.readInt32LE(at),
  FL: (bytes, at) => bytes.readFloatLE(at),
  OF: (bytes, at) => bytes.readFloatLE(at),
  FD: (bytes, at) => bytes.readDoubleLE(at),
  OD: (bytes, at) => bytes.readDoubleLE(at),
  UV: (bytes, at) => bytes.readBigUInt64LE(at),
  OV: (bytes, at) => bytes.readBigUInt64LE(at),
  SV: (bytes, at) => bytes.readBigInt64LE(at),
  OB: (bytes, at) => bytes.readUInt8(at),
  AT: (bytes, at) => tagOf(bytes.readUInt16LE(at), bytes.readUInt16LE(at + 2)),
};

/** A standard attribute that passed through a system that did not know it arrives as UN. */
const effectiveVr = ({ tag, vr }: ValueElement): Vr => (vr === 'UN' ? vrOf(tag) : vr);

function binaryValues(bytes: Buffer, vr: Vr): (number | bigint)[] {
  const read = readers[vr];
  const size = vr === 'AT' ? 4 : vrInfo[vr].wordSize;
  const values = [];
  for (let at = 0; read && at + size <= bytes.length; at += size) values.push(read(bytes, at));
  return values;
}

function trim(text: string, leading: boolean): string {
  let end = text.length;
  let start = 0;
  while (end > 0 && (text.charCodeAt(end - 1) === 0x20 || text.charCodeAt(end - 1) === 0)) end--;
  while (leading && start < end && text.charCodeAt(start) === 0x20) start++;
  return text.slice(start, end);
}

/** The values as text, without padding. Binary numbers are in decimal, tags in hexadecimal. */
export function stringsOf(element: ValueElement): string[] {
  const vr = effectiveVr(element);
  const { type, localized, singleValued } = vrInfo[vr];
  const { bytes, characterSet } = element;
  if (vr === 'AT') return numbersOf(element).map(tagToHex);
  if (type === 'number') return binaryValues(bytes, vr).map(String);
  const text = trim(localized ? characterSet.decode(bytes, vr) : bytes.toString('latin1'), false);
  if (text === '') return [];
  return singleValued ? [text] : text.split('\\').map((value) => trim(value, true));
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;

/** The number that a DS or IS value spells, or NaN. */
export const parseDecimal = (text: string): number => (DECIMAL.test(text) ? Number(text) : NaN);

/** The values as numbers; NaN stands for one that is empty or no number. */
export function numbersOf(element: ValueElement): number[] {
  const vr = effectiveVr(element);
  if (vrInfo[vr].type === 'text') return stringsOf(element).map(parseDecimal);
  return binaryValues(element.bytes, vr).map(Number);
}
