import { attributeText, escapeXml, xmlDeclaration, xmlElement } from '@gantry/xml';
import type { DataSet } from '../data-set/data-set.ts';
import { stringsOf } from '../data-set/decode-value.ts';
import { keywordOf } from '../dictionary/lookup.ts';
import { isGroupLength, isPrivate, tagToHex } from '../dictionary/tags.ts';
import { vrInfo } from '../dictionary/vr.ts';
import type { DicomJson, JsonAttribute, JsonValue } from '../json/model.ts';
import { nameGroups } from '../json/model.ts';
import { type NameComponents, parsePersonName } from '../values/person-name.ts';
import { base64Pieces, valueTexts, type XmlOptions } from './element-text.ts';

const NAMESPACE = 'http://dicom.nema.org/PS3.19/models/NativeDICOM';

function nameGroup(group: string, name: NameComponents | undefined, eol: string): string {
  if (!name) return '';
  const parts = {
    FamilyName: name.family,
    GivenName: name.given,
    MiddleName: name.middle,
    NamePrefix: name.prefix,
    NameSuffix: name.suffix,
  };
  const lines = Object.entries(parts).map(([tag, text]) =>
    text ? `<${tag}>${escapeXml(text)}</${tag}>${eol}` : '',
  );
  return `<${group}>${eol}${lines.join('')}</${group}>${eol}`;
}

function personName(text: string, number: number, eol: string): string {
  const { alphabetic, ideographic, phonetic } = parsePersonName(text);
  const groups =
    nameGroup('Alphabetic', alphabetic, eol) +
    nameGroup('Ideographic', ideographic, eol) +
    nameGroup('Phonetic', phonetic, eol);
  return `<PersonName number="${number}">${eol}${groups}</PersonName>${eol}`;
}

/** An attribute of either a data set or DICOM JSON, as far as the model tells of it. */
interface Attribute {
  tag: number;
  vr: string;
  privateCreator: string | undefined;
  items?: Iterable<Attribute>[];
  values?: Iterable<string>;
  base64?: Iterable<string>;
  bulkData?: { uri: string } | { uuid: string };
}

function* ofDataSet(dataSet: DataSet, options: XmlOptions): Generator<Attribute> {
  for (const element of dataSet) {
    const { tag, vr } = element;
    if (isGroupLength(tag)) continue;
    const head = { tag, vr, privateCreator: dataSet.privateCreator(tag) };
    if (element.kind === 'sequence') {
      yield { ...head, vr: 'SQ', items: element.items.map((item) => ofDataSet(item, options)) };
    } else if (element.kind === 'value' && vrInfo[vr].type !== 'binary') {
      yield { ...head, values: vr === 'AT' ? stringsOf(element) : valueTexts(element) };
    } else if (element.kind === 'value' && element.bytes.length === 0) yield head;
    else if (element.kind === 'value' && options.binary) {
      yield { ...head, base64: base64Pieces(element.bytes) };
    } else yield { ...head, bulkData: { uuid: crypto.randomUUID() } };
  }
}

function jsonText(value: JsonValue): string {
  if (value === null || typeof value !== 'object') return String(value ?? '');
  return nameGroups
    .map((group) => value[group] ?? '')
    .join('=')
    .replace(/=+$/, '');
}

function* ofJson(dataSet: JsonValue): Generator<Attribute> {
  const members = new Map<string, JsonAttribute>(Object.entries(dataSet ?? {}));
  const sorted = [...members].sort(([left], [right]) => (left < right ? -1 : 1));
  for (const [name, { vr, Value = [], InlineBinary, BulkDataURI }] of sorted) {
    const tag = Number.parseInt(name, 16);
    const inBlock = isPrivate(tag) && name[4] !== '0';
    const creator = inBlock && members.get(`${name.slice(0, 4)}00${name.slice(4, 6)}`)?.Value?.[0];
    const head = { tag, vr, privateCreator: typeof creator === 'string' ? creator : undefined };
    if (BulkDataURI) yield { ...head, bulkData: { uri: BulkDataURI } };
    else if (InlineBinary) yield { ...head, base64: [InlineBinary] };
    else if (vr === 'SQ') yield { ...head, items: Value.map(ofJson) };
    else yield { ...head, values: Value.map(jsonText) };
  }
}

function* content(
  { vr, items = [], values = [], base64, bulkData }: Attribute,
  eol: string,
): Generator<string> {
  let number = 0;
  for (const item of items) {
    yield `<Item number="${++number}">${eol}`;
    yield* attributePieces(item, eol);
    yield `</Item>${eol}`;
  }
  for (const text of values) {
    number++;
    yield vr === 'PN'
      ? personName(text, number, eol)
      : `${xmlElement('Value', { number }, escapeXml(text))}${eol}`;
  }
  if (bulkData) yield `${xmlElement('BulkData', bulkData)}${eol}`;
  if (!base64) return;
  yield '<InlineBinary>';
  yield* base64;
  yield `</InlineBinary>${eol}`;
}

/** `eol` follows each tag inside an attribute: a line break as in DCMTK's layout, or nothing. */
function* attributePieces(attributes: Iterable<Attribute>, eol: string): Generator<string> {
  for (const attribute of attributes) {
    const { vr, privateCreator } = attribute;
    // The block of a private element is named by its creator, not by its number.
    const tag = tagToHex(privateCreator ? (attribute.tag & 0xffff00ff) >>> 0 : attribute.tag);
    const keyword = isPrivate(attribute.tag) ? undefined : keywordOf(attribute.tag);
    const names = eol ? { tag, vr, keyword, privateCreator } : { tag, keyword, privateCreator, vr };
    yield `<DicomAttribute${attributeText(names)}>${eol}`;
    yield* content(attribute, eol);
    yield '</DicomAttribute>\n';
  }
}

function* model(
  attributes: Iterable<Attribute>,
  xmlns: string | undefined,
  eol: string,
): Generator<string> {
  yield `<NativeDicomModel xml:space="preserve"${attributeText({ xmlns })}>\n`;
  yield* attributePieces(attributes, eol);
  yield '</NativeDicomModel>\n';
}

/** The Native DICOM Model of PS3.19 annex A.1, in pieces. Binary values are little endian. */
export function nativeModelPieces(dataSet: DataSet, options: XmlOptions = {}): Generator<string> {
  return model(ofDataSet(dataSet, options), options.namespace ? NAMESPACE : undefined, '\n');
}

/** The same as a document, from DICOM JSON, which holds the same (PS3.18 F.3.1). */
export function toNativeXml(json: DicomJson): string {
  return `${xmlDeclaration()}\n${[...model(ofJson(json), NAMESPACE, '')].join('')}`;
}
