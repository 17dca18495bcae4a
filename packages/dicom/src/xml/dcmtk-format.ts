import { type Attributes, attributeText, escapeXml } from '@gantry/xml';
import type { DataSet } from '../data-set/data-set.ts';
import type { ByteRange, DataElement, ValueElement } from '../data-set/element.ts';
import { Tag } from '../dictionary/tags.ts';
import type { Vr } from '../dictionary/vr.ts';
import { elementName, tagText, transferSyntaxTitle } from '../dump/names.ts';
import { binaryValues, joinedInPieces, multiplicity } from '../dump/value-text.ts';
import { TransferSyntax } from '../uids/transfer-syntaxes.ts';
import type { Writable } from '../write/options.ts';
import { base64Pieces, otherByteOrder, valueTexts, type XmlOptions } from './element-text.ts';

export const DCMTK_NAMESPACE = 'http://dicom.offis.de/dcmtk';

/** The VRs whose values count as binary data. OF, OD, OL and OV are written as numbers. */
const BINARY_VRS: Vr[] = ['OB', 'OW', 'UN'];

function* binary(
  name: string,
  attributes: Attributes,
  value: Buffer | ByteRange,
  vr: Vr,
  options: XmlOptions,
) {
  const loaded = Buffer.isBuffer(value) && value.length <= (options.maxLoadedLength ?? Infinity);
  const form = options.binary ? { hex: 'yes', base64: 'base64' }[options.binary] : 'hidden';
  yield `<${name}${attributeText({ ...attributes, loaded: loaded ? undefined : 'no', binary: form })}>`;
  if (loaded && form === 'yes') yield* joinedInPieces(binaryValues(value, vr));
  if (loaded && form === 'base64') yield* base64Pieces(otherByteOrder(value, vr));
  yield `</${name}>\n`;
}

function* plain(element: ValueElement, attributes: Attributes): Generator<string> {
  yield `<element${attributeText(attributes)}>`;
  for (const piece of joinedInPieces(valueTexts(element))) yield escapeXml(piece);
  yield '</element>\n';
}

function* elementXml(element: DataElement, owner: DataSet, options: XmlOptions): Generator<string> {
  const { vr } = element;
  const tag = tagText(element.tag);
  const name = options.omitNames
    ? undefined
    : elementName(element.tag, owner.privateCreator(element.tag));
  if (element.kind === 'sequence') {
    yield `<sequence${attributeText({ tag, vr: 'SQ', card: element.items.length, len: element.length, name })}>\n`;
    for (const item of element.items) {
      const offset = element.tag === Tag.DirectoryRecordSequence ? item.offset : undefined;
      yield `<item${attributeText({ card: item.size, len: item.length, offset })}>\n`;
      yield* elementsXml(item, options);
      yield '</item>\n';
    }
    yield '</sequence>\n';
  } else if (element.kind === 'value') {
    const attributes = { tag, vr, vm: multiplicity(element), len: element.bytes.length, name };
    if (BINARY_VRS.includes(vr)) yield* binary('element', attributes, element.bytes, vr, options);
    else yield* plain(element, attributes);
  } else if (element.fragments) {
    yield `<sequence${attributeText({ tag, vr: 'OB', card: element.fragments.length, name })}>\n`;
    for (const part of element.fragments)
      yield* binary('pixel-item', { len: part.length }, part, 'OB', options);
    yield '</sequence>\n';
  } else if (element.kind === 'bulk') {
    yield* binary('element', { tag, vr, vm: 1, len: element.length, name }, element, vr, options);
  }
}

function* elementsXml(dataSet: DataSet, options: XmlOptions): Generator<string> {
  for (const element of dataSet) yield* elementXml(element, dataSet, options);
}

function* part(
  tag: string,
  dataSet: DataSet | undefined,
  xfer: string,
  options: XmlOptions,
  xmlns?: string,
) {
  yield `<${tag}${attributeText({ xfer, name: transferSyntaxTitle(xfer), xmlns })}>\n`;
  if (dataSet) yield* elementsXml(dataSet, options);
  yield `</${tag}>\n`;
}

/** A `<data-set>` element in DCMTK's XML, in pieces. */
export function dataSetPieces(dataSet: DataSet, options: XmlOptions = {}): Generator<string> {
  const xfer = dataSet.transferSyntax ?? TransferSyntax.ExplicitVRLittleEndian;
  return part('data-set', dataSet, xfer, options, options.namespace ? DCMTK_NAMESPACE : undefined);
}

export const dataSetXml = (dataSet: DataSet, options?: XmlOptions): string =>
  [...dataSetPieces(dataSet, options)].join('');

/** A `<file-format>` element in DCMTK's XML, in pieces. */
export function* filePieces({ meta, dataSet, transferSyntax }: Writable, options: XmlOptions = {}) {
  yield `<file-format${attributeText({ xmlns: options.namespace ? DCMTK_NAMESPACE : undefined })}>\n`;
  yield* part('meta-header', meta, meta?.transferSyntax ?? '', options);
  yield* part('data-set', dataSet, transferSyntax, options);
  yield '</file-format>\n';
}
