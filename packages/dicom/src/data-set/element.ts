import type { Vr } from '../dictionary/vr.ts';
import type { CharacterSet } from '../text/character-set.ts';
import type { DataSet } from './data-set.ts';

export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

interface ElementBase {
  readonly tag: number;
  readonly vr: Vr;
  /** Where the value began in what was read. */
  readonly offset?: number;
  /** The two bytes that stood in the place of a standard VR, as a big-endian number. */
  readonly nonStandardVr?: number;
}

export interface ValueElement extends ElementBase {
  readonly kind: 'value';
  /** The value with its padding, little endian whatever the transfer syntax. */
  readonly bytes: Buffer;
  /** What `bytes` are encoded in, so an element keeps its meaning in any data set. */
  readonly characterSet: CharacterSet;
}

/** A sequence. Its VR is UN if it came as UN of undefined length (PS3.5 section 6.2.2). */
export interface SequenceElement extends ElementBase {
  readonly kind: 'sequence';
  readonly items: DataSet[];
  readonly undefinedLength: boolean;
  /** The defined length that it was read with. */
  readonly length?: number;
}

/** Encapsulated pixel data. The first fragment is the Basic Offset Table. */
export interface FragmentsElement extends ElementBase {
  readonly kind: 'fragments';
  readonly fragments: Buffer[];
}

/** A value that was left in its source. */
export interface BulkElement extends ElementBase, ByteRange {
  readonly kind: 'bulk';
  readonly offset: number;
  /** The source holds it big endian. */
  readonly bigEndian: boolean;
  /** For encapsulated pixel data, each item's value; the first is the Basic Offset Table. */
  readonly fragments?: ByteRange[];
}

/** Elements are immutable but for a sequence's items, so data sets can share them. */
export type DataElement = ValueElement | SequenceElement | FragmentsElement | BulkElement;

/** A copy in the other byte order. Bytes after the last whole word stay as they are. */
export function swapBytes(bytes: Uint8Array, wordSize: number): Buffer {
  const copy = Buffer.from(bytes);
  const words = copy.subarray(0, copy.length - (copy.length % wordSize));
  if (wordSize === 2) words.swap16();
  if (wordSize === 4) words.swap32();
  if (wordSize === 8) words.swap64();
  return copy;
}
