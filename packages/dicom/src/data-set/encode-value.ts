import { parseTag } from '../dictionary/tags.ts';
import { paddingOf, type Vr, vrInfo } from '../dictionary/vr.ts';
import { DicomError } from '../errors.ts';
import { UTF8 } from '../text/character-set.ts';
import { transliterate } from '../text/transliterate.ts';
import { parseDecimal } from './decode-value.ts';
import type { ValueElement } from './element.ts';

export type Scalar = string | number | bigint;

type Write = (bytes: Buffer, value: Scalar, at: number) => void;

function float(value: Scalar): number {
  if (typeof value !== 'string' || /^(NaN|-?Infinity)$/.test(value)) return Number(value);
  const number = parseDecimal(value.trim());
  if (Number.isNaN(number)) throw new RangeError('not a number');
  return number;
}

function integer(value: Scalar): number {
  const number = float(value);
  if (!Number.isInteger(number)) throw new RangeError('not an integer');
  return number;
}

const writeTag: Write = (bytes, value, at) => {
  const tag = integer(typeof value === 'string' ? (parseTag(value) ?? NaN) : value);
  bytes.writeUInt16LE(Math.floor(tag / 0x10000), at);
  bytes.writeUInt16LE(tag & 0xffff, at + 2);
};

const writers: Partial<Record<Vr, Write>> = {
  US: (bytes, value, at) => bytes.writeUInt16LE(integer(value), at),
  OW: (bytes, value, at) => bytes.writeUInt16LE(integer(value), at),
  SS: (bytes, value, at) => bytes.writeInt16LE(integer(value), at),
  UL: (bytes, value, at) => bytes.writeUInt32LE(integer(value), at),
  OL: (bytes, value, at) => bytes.writeUInt32LE(integer(value), at),
  SL: (bytes, value, at) => bytes.writeInt32LE(integer(value), at),
  FL: (bytes, value, at) => bytes.writeFloatLE(float(value), at),
  OF: (bytes, value, at) => bytes.writeFloatLE(float(value), at),
  FD: (bytes, value, at) => bytes.writeDoubleLE(float(value), at),
  OD: (bytes, value, at) => bytes.writeDoubleLE(float(value), at),
  UV: (bytes, value, at) => bytes.writeBigUInt64LE(BigInt(value), at),
  OV: (bytes, value, at) => bytes.writeBigUInt64LE(BigInt(value), at),
  SV: (bytes, value, at) => bytes.writeBigInt64LE(BigInt(value), at),
  OB: (bytes, value, at) => bytes.writeUInt8(integer(value), at),
  AT: writeTag,
};

/** The closest spelling that fits the 16 characters of a DS. */
function formatDecimal(value: number): string {
  let text = String(value);
  for (let digits = 15; text.length > 16; digits--) {
    const rounded = Number(value.toPrecision(digits));
    text = String(rounded).length <= 16 ? String(rounded) : value.toExponential(digits - 1);
  }
  return text;
}

function spell(value: Scalar, vr: Vr): string {
  if (typeof value !== 'number') return String(value);
  if (!Number.isFinite(value)) throw new RangeError('not finite');
  return vr === 'DS' ? formatDecimal(value) : String(vr === 'IS' ? integer(value) : value);
}

const splitText = (value: Scalar): Scalar[] =>
  typeof value !== 'string' ? [value] : value === '' ? [] : value.split('\\');

function encode(vr: Vr, values: readonly Scalar[]): Buffer {
  const write = writers[vr];
  if (!write) {
    const text = values.map((value) => spell(value, vr)).join('\\');
    if (vrInfo[vr].localized || vr === 'UN') return Buffer.from(text);
    // Cut to one byte, a letter could become a delimiter.
    return Buffer.from(text.replace(/[\u0100-\u{10ffff}]/gu, transliterate), 'latin1');
  }
  const split = values.some((value) => typeof value === 'string')
    ? values.flatMap(splitText)
    : values;
  const size = vr === 'AT' ? 4 : vrInfo[vr].wordSize;
  const bytes = Buffer.alloc(split.length * size);
  let at = 0;
  for (const value of split) {
    write(bytes, value, at);
    at += size;
  }
  return bytes;
}

export function padded(bytes: Buffer, vr: Vr): Buffer {
  return bytes.length % 2 ? Buffer.concat([bytes, Buffer.of(paddingOf(vr))]) : bytes;
}

/** An element from values, or from little-endian bytes. Text is held as UTF-8. */
export function valueElement(
  tag: number,
  vr: Vr,
  value: readonly Scalar[] | Uint8Array,
): ValueElement {
  try {
    const bytes =
      value instanceof Uint8Array
        ? Buffer.from(value.buffer, value.byteOffset, value.length)
        : encode(vr, value);
    return { kind: 'value', tag, vr, bytes: padded(bytes, vr), characterSet: UTF8 };
  } catch {
    // The cause is left out because it would quote the value.
    throw new DicomError('value', `the value is not a valid ${vr}`, { tag });
  }
}
