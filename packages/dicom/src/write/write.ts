import { hasUnmappableText } from '../data-set/convert-text.ts';
import { DataSet } from '../data-set/data-set.ts';
import { Tag } from '../dictionary/tags.ts';
import { DicomError } from '../errors.ts';
import { zlib } from '../read/inflate.ts';
import { DEFAULT_CHARACTER_SET, UTF8 } from '../text/character-set.ts';
import { encodingOf, TransferSyntax, type TransferSyntaxInfo } from '../uids/transfer-syntaxes.ts';
import { BytePlan, type Part } from './byte-plan.ts';
import { Encoder } from './encoder.ts';
import { createFileMeta, writeFileHeader } from './file-meta.ts';
import type { EncodeOptions, Writable, WriteOptions } from './options.ts';

/** Text beyond ASCII that was set in a data set with no character set goes out as UTF-8. */
export function withCharacterSet(dataSet: DataSet): DataSet {
  if (dataSet.has(Tag.SpecificCharacterSet)) return dataSet;
  if (!hasUnmappableText(dataSet, DEFAULT_CHARACTER_SET)) return dataSet;
  return DataSet.from(dataSet).set(Tag.SpecificCharacterSet, UTF8.term);
}

function checkConversion({ dataSet, transferSyntax }: Writable, target: TransferSyntaxInfo): void {
  const pixels = dataSet.get(Tag.PixelData);
  if (!pixels || (transferSyntax === target.uid && dataSet.transferSyntax === target.uid)) return;
  const encapsulated = 'fragments' in pixels && pixels.fragments !== undefined;
  if (encapsulated ? target.encapsulated && transferSyntax === target.uid : target.native) return;
  const form = encapsulated ? 'encapsulated' : 'native';
  const problem = `${form} pixel data needs a codec to be written as ${target.name}`;
  throw new DicomError('unsupported', problem, { tag: Tag.PixelData });
}

function fileHeader({ dataSet, meta, preamble }: Writable, transferSyntax: string): Buffer {
  const sopClassUid = dataSet.string(Tag.SOPClassUID);
  const sopInstanceUid = dataSet.string(Tag.SOPInstanceUID);
  const identity = { transferSyntax, sopClassUid, sopInstanceUid };
  return writeFileHeader(createFileMeta(identity, meta), preamble);
}

export interface ObjectPlan {
  readonly syntax: TransferSyntaxInfo;
  /** Empty for a raw data set. */
  readonly header: Buffer;
  /** The data set before any deflating. */
  readonly parts: Part[];
}

export function planObject(object: Writable, options: WriteOptions): ObjectPlan {
  const syntax = encodingOf(options.transferSyntax ?? object.transferSyntax);
  checkConversion(object, syntax);
  const dataSet = withCharacterSet(object.dataSet);
  const header = options.format === 'dataSet' ? Buffer.alloc(0) : fileHeader(object, syntax.uid);
  const { lengths = 'keep', padding = 'keep', padOddValues, only1993Vrs } = options;
  const reshaped = lengths !== 'keep' || padding !== 'keep' || padOddValues || only1993Vrs;
  const changed = reshaped || dataSet.transferSyntax !== syntax.uid || dataSet.modified;
  const groupLengths = options.groupLengths ?? (changed ? 'recalculate' : undefined);
  const encoderOptions = { ...options, groupLengths };
  const plan = new BytePlan(header.length);
  new Encoder(plan, syntax, encoderOptions).dataSet(dataSet, DEFAULT_CHARACTER_SET, 'file');
  return { syntax, header, parts: plan.finish() };
}

export function inMemory(part: Part): Buffer {
  if (Buffer.isBuffer(part)) return part;
  const problem = 'a bulk value was left in its source, so the object must be streamed';
  throw new DicomError('unsupported', problem, { offset: part.offset });
}

/** Writes a Part 10 file. A data set that was read and not changed keeps its exact bytes. */
export function writeDicom(object: Writable, options: WriteOptions = {}): Buffer {
  const { syntax, header, parts } = planObject(object, options);
  const buffers = parts.map(inMemory);
  if (!syntax.deflated) return Buffer.concat([header, ...buffers]);
  const level = options.compressionLevel;
  const deflated = zlib().deflateRawSync(Buffer.concat(buffers), { level });
  return Buffer.concat([header, deflated, Buffer.alloc(deflated.length % 2)]);
}

/** Writes a raw data set, as DIMSE carries it. */
export function writeDataSet(
  dataSet: DataSet,
  transferSyntax: string = TransferSyntax.ExplicitVRLittleEndian,
  options: EncodeOptions = {},
): Buffer {
  return writeDicom({ dataSet, transferSyntax }, { ...options, format: 'dataSet' });
}
