import type { DataSet } from '../data-set/data-set.ts';
import type { DicomObject } from '../data-set/dicom-object.ts';
import { DicomError } from '../errors.ts';
import { encodingOf } from '../uids/transfer-syntaxes.ts';
import { inflateAll } from './inflate.ts';
import type { BufferReadOptions } from './options.ts';
import { readPrologue } from './prologue.ts';
import { PushParser } from './push-parser.ts';

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Reads a Part 10 file or raw data set in memory. Values are views of the input, not copies. */
export function readDicom(input: Uint8Array, options: BufferReadOptions = {}): DicomObject {
  const bytes = asBuffer(input);
  const prologue = readPrologue(bytes, options, true);
  const start = prologue.dataSetOffset;
  const syntax = encodingOf(prologue.transferSyntax);
  const parser = new PushParser(syntax, syntax.deflated ? 0 : start, options);
  const object = { ...prologue, dataSet: parser.dataSet };
  try {
    parser.push(syntax.deflated ? inflateAll(bytes, start, options) : bytes.subarray(start));
    parser.end();
  } catch (error) {
    if (!(error instanceof DicomError)) throw error;
    error.partial = object;
    if (!options.onError) throw error;
    options.onError(error);
  }
  return object;
}

/** Reads a raw data set in a known transfer syntax, as DIMSE carries it. */
export function readDataSet(
  bytes: Uint8Array,
  transferSyntax: string,
  options: BufferReadOptions = {},
): DataSet {
  return readDicom(bytes, { ...options, format: 'dataSet', transferSyntax }).dataSet;
}
