import type { DataSet } from '../data-set/data-set.ts';
import type { DicomObject } from '../data-set/dicom-object.ts';
import { Tag } from '../dictionary/tags.ts';
import { DicomError } from '../errors.ts';
import { encodingOf, TransferSyntax, type TransferSyntaxInfo } from '../uids/transfer-syntaxes.ts';
import { readElementHeader, vrAt } from './element-header.ts';
import type { ReadOptions } from './options.ts';
import { PushParser } from './push-parser.ts';

export const PREAMBLE_LENGTH = 128;
const META_OFFSET = PREAMBLE_LENGTH + 4;
const META_GROUP = 0x0002;
const MAX_META_BYTES = 2 ** 20;

/** All that comes before the data set. */
export type Prologue = Omit<DicomObject, 'dataSet'>;

export function hasPart10Prefix(bytes: Buffer): boolean {
  return bytes.toString('latin1', PREAMBLE_LENGTH, META_OFFSET) === 'DICM';
}

/** Guesses the syntax from the first element: data sets begin with a low group number. */
export function detectTransferSyntax(bytes: Buffer, at = 0): string {
  if (at + 8 > bytes.length) return TransferSyntax.ExplicitVRLittleEndian;
  if (!vrAt(bytes, at + 4)) return TransferSyntax.ImplicitVRLittleEndian;
  return bytes.readUInt16BE(at) < bytes.readUInt16LE(at)
    ? TransferSyntax.ExplicitVRBigEndian
    : TransferSyntax.ExplicitVRLittleEndian;
}

/** Where the meta information ends; past the end of the bytes if they do not tell yet. */
function metaEnd(bytes: Buffer, start: number, syntax: TransferSyntaxInfo, useLength: boolean) {
  let declaredEnd = Infinity;
  let trustLength = useLength;
  for (let at = start; ; ) {
    if (trustLength && at >= declaredEnd) return at;
    if (at + 2 <= bytes.length && bytes.readUInt16LE(at) !== META_GROUP) return at;
    const header = readElementHeader(bytes, at, syntax);
    if (!header) return Infinity;
    const value = bytes.subarray(at + header.size, at + header.size + header.length);
    const next = at + header.size + header.length;
    if (next - start > MAX_META_BYTES) {
      const problem = `the file meta information exceeds ${MAX_META_BYTES} bytes`;
      throw new DicomError('limit', problem, { tag: header.tag, offset: at });
    }
    if (header.tag === Tag.FileMetaInformationGroupLength && value.length === 4) {
      declaredEnd = next + value.readUInt32LE(0);
    }
    // Deflated bytes may look like group 0002.
    if (header.tag === Tag.TransferSyntaxUID) {
      trustLength ||= encodingOf(value.toString('latin1').replace(/[\0 ]$/, '')).deflated;
    }
    at = next;
  }
}

function syntaxAfterMeta(meta: DataSet, bytes: Buffer, at: number, options: ReadOptions): string {
  const named = meta.string(Tag.TransferSyntaxUID);
  if (named && !options.detectTransferSyntax) return named;
  const detected = detectTransferSyntax(bytes, at);
  const agrees =
    named && encodingOf(named).encapsulated && detected === TransferSyntax.ExplicitVRLittleEndian;
  return agrees ? named : detected;
}

/** Reads the start of an object. Returns undefined if it needs more bytes and more will come. */
export function readPrologue(bytes: Buffer, options: ReadOptions, last: true): Prologue;
export function readPrologue(
  bytes: Buffer,
  options: ReadOptions,
  last: false,
): Prologue | undefined;
export function readPrologue(
  bytes: Buffer,
  options: ReadOptions,
  last: boolean,
): Prologue | undefined {
  const { format = 'auto', transferSyntax } = options;
  if (format === 'dataSet' && transferSyntax) return { transferSyntax, dataSetOffset: 0 };
  if (!last && bytes.length < META_OFFSET + 8) return undefined;
  const prefixed = format !== 'dataSet' && hasPart10Prefix(bytes);
  if (!prefixed && format === 'file') {
    const problem = 'not a DICOM file: the prefix DICM is missing';
    throw new DicomError('malformed', problem, { offset: PREAMBLE_LENGTH });
  }
  if (!prefixed && bytes.length < 8) {
    throw new DicomError('truncated', 'too short for DICOM', { offset: bytes.length });
  }
  const bareMeta = format === 'auto' && bytes.readUInt16LE(0) === META_GROUP;
  if (!prefixed && !bareMeta) {
    return { transferSyntax: transferSyntax ?? detectTransferSyntax(bytes), dataSetOffset: 0 };
  }
  const start = prefixed ? META_OFFSET : 0;
  const syntax = encodingOf(detectTransferSyntax(bytes, start));
  const end = metaEnd(bytes, start, syntax, options.useMetaLength ?? false);
  if (!last && end + 8 > bytes.length) return undefined;
  const parser = new PushParser(syntax, start, {});
  parser.push(bytes.subarray(start, end));
  const meta = parser.end();
  const dataSetOffset = Math.min(end, bytes.length);
  const declaredEnd = start + 12 + (meta.number(Tag.FileMetaInformationGroupLength) ?? 0);
  if (end > bytes.length && declaredEnd > bytes.length) {
    const problem = 'the data ends in the file meta information';
    throw new DicomError('truncated', problem, { offset: bytes.length });
  }
  return {
    meta,
    preamble: prefixed ? bytes.subarray(0, PREAMBLE_LENGTH) : undefined,
    transferSyntax: syntaxAfterMeta(meta, bytes, dataSetOffset, options),
    dataSetOffset,
  };
}
