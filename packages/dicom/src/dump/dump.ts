import type { DataSet } from '../data-set/data-set.ts';
import type { DicomObject } from '../data-set/dicom-object.ts';
import {
  type ByteRange,
  type DataElement,
  type SequenceElement,
  swapBytes,
} from '../data-set/element.ts';
import { lookupTag } from '../dictionary/lookup.ts';
import { Tag } from '../dictionary/tags.ts';
import { type Vr, vrInfo } from '../dictionary/vr.ts';
import { encodingOf } from '../uids/transfer-syntaxes.ts';
import { binaryValue, type DumpOptions, elementValue, NOT_LOADED } from './element-value.ts';
import { indentedLine, type Line, paletteFor, treeLine } from './line.ts';
import { elementName, tagText, transferSyntaxTitle } from './names.ts';
import { multiplicity } from './value-text.ts';

/** More than a shortened line can show of any VR. */
const PEEK_BYTES = 512;
const ITEM = { tag: tagText(Tag.Item), vm: 1, name: 'Item' };
const FILE_OFFSETS = [
  Tag.OffsetOfTheFirstDirectoryRecordOfTheRootDirectoryEntity,
  Tag.OffsetOfTheLastDirectoryRecordOfTheRootDirectoryEntity,
  Tag.OffsetOfTheNextDirectoryRecord,
  Tag.OffsetOfReferencedLowerLevelDirectoryEntity,
  Tag.MRDRDirectoryRecordOffset,
];

function vrLabel(element: DataElement, owner: DataSet): string {
  const { tag, vr } = element;
  if (element.kind === 'sequence') return 'SQ';
  if (vr === 'UL' && FILE_OFFSETS.includes(tag)) return 'up';
  if (vr !== 'UN') return vr;
  const implicit = owner.transferSyntax && !encodingOf(owner.transferSyntax).explicitVr;
  const unknown = implicit && !lookupTag(tag, owner.privateCreator(tag));
  return unknown || element.nonStandardVr !== undefined ? '??' : vr;
}

function print(line: Line, options: DumpOptions): Iterable<string> {
  return (options.tree ? treeLine : indentedLine)(line, paletteFor(options.colour));
}

function* delimiter(tag: number, depth: number, value: string, options: DumpOptions) {
  if (options.tree) return;
  const line = { depth, tag: tagText(tag), vr: 'na', length: 0, vm: 0, name: elementName(tag) };
  yield* print({ ...line, value, remark: true }, options);
}

function lengthForm({ undefinedLength }: DataSet | SequenceElement): string {
  return `with ${undefinedLength ? 'undefined' : 'explicit'} length`;
}

function itemRemark(dataSet: DataSet, isRecord: boolean, { tree }: DumpOptions): string {
  if (!isRecord) return tree ? '' : `(Item ${lengthForm(dataSet)} #=${dataSet.size})`;
  if (tree) return `"Directory Record" (offset=$${dataSet.offset ?? 0})`;
  return `"Directory Record" ${dataSet.string(Tag.DirectoryRecordType) ?? 'PRIVATE'} #=${dataSet.size}`;
}

function* item(
  dataSet: DataSet,
  isRecord: boolean,
  depth: number,
  options: DumpOptions,
): Generator<string> {
  const length = dataSet.undefinedLength ? undefined : (dataSet.length ?? 0);
  const value = itemRemark(dataSet, isRecord, options);
  yield* print({ ...ITEM, depth, vr: 'na', length, value, remark: true }, options);
  if (isRecord && !options.tree) {
    const { dim, reset } = paletteFor(options.colour);
    const file = dataSet.text(Tag.ReferencedFileID);
    const note = `#  offset=$${dataSet.offset ?? 0}${file ? `  refFileID="${file}"` : ''}`;
    yield `${dim}${'  '.repeat(depth)}${note}${reset}\n`;
  }
  for (const element of dataSet) yield* dumpElement(element, dataSet, options, depth + 1);
  const end = `ItemDelimitationItem${dataSet.undefinedLength ? '' : ' for re-encoding'}`;
  yield* delimiter(Tag.ItemDelimitationItem, depth, isRecord ? `"${end}"` : `(${end})`, options);
}

/** The value of pixel data, a fragment or anything else that was left in its source. */
function bulkValue(part: Buffer | ByteRange, vr: Vr, swap: boolean, options: DumpOptions) {
  if (Buffer.isBuffer(part) && options.exportPixels) return `=${options.exportPixels(part)}`;
  if (part.length > (options.maxLoadedLength ?? Infinity)) return NOT_LOADED;
  if (Buffer.isBuffer(part)) return binaryValue(part, vr, options);
  if (!options.peek || options.full) return NOT_LOADED;
  const start = options.peek({ offset: part.offset, length: Math.min(part.length, PEEK_BYTES) });
  return binaryValue(swap ? swapBytes(start, vrInfo[vr].wordSize) : start, vr, options);
}

/** The text of one element and all that it holds, in pieces. */
export function* dumpElement(
  element: DataElement,
  owner: DataSet,
  options: DumpOptions = {},
  depth = 0,
): Generator<string> {
  const { tag, vr } = element;
  const name = elementName(tag, owner.privateCreator(tag));
  const line = { depth, tag: tagText(tag), vr: vrLabel(element, owner), vm: 1, name };
  if (element.kind === 'sequence') {
    const length = element.undefinedLength ? undefined : (element.length ?? 0);
    const value = options.tree ? '' : `(Sequence ${lengthForm(element)} #=${element.items.length})`;
    yield* print({ ...line, length, value, remark: true }, options);
    const isRecord = tag === Tag.DirectoryRecordSequence;
    for (const inner of element.items) yield* item(inner, isRecord, depth + 1, options);
    const end = `(SequenceDelimitationItem${element.undefinedLength ? '' : ' for re-encod.'})`;
    yield* delimiter(Tag.SequenceDelimitationItem, depth, end, options);
  } else if (element.kind === 'value') {
    const { length } = element.bytes;
    if (tag === Tag.PixelData && length > 0) {
      yield* print(
        { ...line, length, value: bulkValue(element.bytes, vr, false, options) },
        options,
      );
      return;
    }
    const loaded = length <= (options.maxLoadedLength ?? Infinity);
    const value = loaded ? elementValue(element, options) : NOT_LOADED;
    yield* print({ ...line, length, value, vm: multiplicity(element) }, options);
  } else if (element.fragments) {
    const value = options.tree ? '' : `(PixelSequence #=${element.fragments.length})`;
    yield* print({ ...line, vr: 'OB', length: undefined, value, remark: true }, options);
    for (const part of element.fragments) {
      const fragment = { ...ITEM, depth: depth + 1, vr: 'pi', length: part.length };
      yield* print({ ...fragment, value: bulkValue(part, 'OB', false, options) }, options);
    }
    yield* delimiter(Tag.SequenceDelimitationItem, depth, '(SequenceDelimitationItem)', options);
  } else if (element.kind === 'bulk') {
    const value = bulkValue(element, vr, element.bigEndian, options);
    yield* print({ ...line, length: element.length, value }, options);
  }
}

function* section(
  title: string,
  syntax: string | undefined,
  dataSet: DataSet | undefined,
  options: DumpOptions,
) {
  const { dim, reset } = paletteFor(options.colour);
  const start = options.tree ? dim + dim : dim;
  yield `\n${start}# ${title}\n${start}# Used TransferSyntax: ${transferSyntaxTitle(syntax)}${reset}\n`;
  if (dataSet) for (const element of dataSet) yield* dumpElement(element, dataSet, options);
}

/** What dcmdump prints for a file, in pieces. */
export function* dumpPieces(object: Omit<DicomObject, 'dataSetOffset'>, options: DumpOptions = {}) {
  const { dim, reset } = paletteFor(options.colour);
  yield `\n${options.tree ? dim : ''}${dim}# Dicom-File-Format${reset}\n`;
  yield* section(
    'Dicom-Meta-Information-Header',
    object.meta?.transferSyntax,
    object.meta,
    options,
  );
  yield* section('Dicom-Data-Set', object.transferSyntax, object.dataSet, options);
}

/** What dcmdump prints for a file. Values that were left in their source are `(not loaded)`. */
export function dumpDicom(
  object: Omit<DicomObject, 'dataSetOffset'>,
  options: DumpOptions = {},
): string {
  return [...dumpPieces(object, options)].join('');
}

/** A data set alone, under its heading, in pieces. */
export function dumpDataSetPieces(dataSet: DataSet, options: DumpOptions = {}): Generator<string> {
  return section('Dicom-Data-Set', dataSet.transferSyntax, dataSet, options);
}

export function dumpDataSet(dataSet: DataSet, options: DumpOptions = {}): string {
  return [...dumpDataSetPieces(dataSet, options)].join('');
}
