import type { DataSet } from '../data-set/data-set.ts';
import { lookupTag } from '../dictionary/lookup.ts';
import { groupOf, isPrivate, Tag, UNDEFINED_LENGTH } from '../dictionary/tags.ts';
import { isVr, type Vr, vrInfo } from '../dictionary/vr.ts';
import type { TransferSyntaxInfo } from '../uids/transfer-syntaxes.ts';
import type { ParseOptions } from './options.ts';

export const DELIMITER_GROUP = 0xfffe;
export const MAX_HEADER_SIZE = 12;

export interface ElementHeader {
  readonly tag: number;
  /** Undefined in implicit VR, and for items and delimiters. */
  readonly vr: Vr | undefined;
  readonly nonStandardVr: number | undefined;
  readonly length: number;
  readonly size: number;
}

const vrByCode = new Map(
  Object.keys(vrInfo)
    .filter(isVr)
    .map((vr) => [vr.charCodeAt(0) * 256 + vr.charCodeAt(1), vr]),
);

export const vrAt = (bytes: Buffer, at: number): Vr | undefined =>
  vrByCode.get(bytes.readUInt16BE(at));

const isCapital = (byte: number) => byte >= 0x41 && byte <= 0x5a;

/** Future VRs will have 32-bit lengths (PS3.5 section 6.2); other bytes there are a fault. */
export const mayBeFutureVr = (code: number): boolean =>
  isCapital(code >>> 8) && isCapital(code & 0xff);

/** The header at a position, or undefined if the bytes end within it. */
export function readElementHeader(
  bytes: Buffer,
  at: number,
  { bigEndian, explicitVr }: TransferSyntaxInfo,
  assumeImplicitVr = false,
): ElementHeader | undefined {
  if (at + 8 > bytes.length) return undefined;
  const tag = bigEndian
    ? bytes.readUInt32BE(at)
    : bytes.readUInt16LE(at) * 0x10000 + bytes.readUInt16LE(at + 2);
  const explicit = explicitVr && groupOf(tag) !== DELIMITER_GROUP;
  const vr = explicit ? vrAt(bytes, at + 4) : undefined;
  if (!explicit || (!vr && assumeImplicitVr)) {
    const length = bigEndian ? bytes.readUInt32BE(at + 4) : bytes.readUInt32LE(at + 4);
    return { tag, vr, nonStandardVr: undefined, length, size: 8 };
  }
  const nonStandardVr = vr ? undefined : bytes.readUInt16BE(at + 4);
  if (!(vr ? vrInfo[vr].longLength : mayBeFutureVr(nonStandardVr ?? 0))) {
    const length = bigEndian ? bytes.readUInt16BE(at + 6) : bytes.readUInt16LE(at + 6);
    return { tag, vr: vr ?? 'UN', nonStandardVr, length, size: 8 };
  }
  if (at + 12 > bytes.length) return undefined;
  const length = bigEndian ? bytes.readUInt32BE(at + 8) : bytes.readUInt32LE(at + 8);
  return { tag, vr: vr ?? 'UN', nonStandardVr, length, size: 12 };
}

/** The VR to read an element with. `signed` tells whether the pixels in scope are signed. */
export function resolveVr(
  { tag, vr, length }: ElementHeader,
  owner: DataSet,
  signed: boolean,
  options: ParseOptions,
): Vr {
  const undefinedLength = length === UNDEFINED_LENGTH;
  if (vr === 'OB' || vr === 'OW') {
    if (undefinedLength && tag !== Tag.PixelData && options.undefinedLengthBinaryAsSequence) {
      return 'SQ';
    }
    if (tag === Tag.VOILUTSequence && options.voiLutAsSequence) return 'SQ';
  }
  const convert = vr === 'UN' ? options.convertUn && !undefinedLength : options.preferDictionaryVr;
  if (vr && !convert) return vr;
  const useCreator =
    options.privateDictionary &&
    isPrivate(tag) &&
    !(undefinedLength && options.privateUndefinedLengthAsSequence);
  const entry = lookupTag(tag, useCreator ? owner.privateCreator(tag) : undefined);
  if (!entry || entry.vr === 'UN') return vr ?? (undefinedLength ? 'SQ' : 'UN');
  if (vr && entry.vrs.includes(vr)) return vr;
  return signed && entry.vr === 'US' && entry.vrs.length > 1 ? 'SS' : entry.vr;
}
