import type { DataSet } from '../data-set/data-set.ts';
import { stringsOf } from '../data-set/decode-value.ts';
import type { DataElement } from '../data-set/element.ts';
import { keywordOf } from '../dictionary/lookup.ts';
import { isGroupLength, isPrivate, tagToHex } from '../dictionary/tags.ts';
import { vrInfo } from '../dictionary/vr.ts';
import { type NameComponents, parsePersonName } from '../values/person-name.ts';
import { base64Pieces, valueTexts, type XmlOptions } from './element-text.ts';
import { attributeText, escapeXml } from './escape.ts';

const NAMESPACE = 'http://dicom.nema.org/PS3.19/models/NativeDICOM';

function nameGroup(group: string, name: NameComponents | undefined): string {
  if (!name) return '';
  const parts = {
    FamilyName: name.family,
    GivenName: name.given,
    MiddleName: name.middle,
    NamePrefix: name.prefix,
    NameSuffix: name.suffix,
  };
  const lines = Object.entries(parts).map(([tag, text]) =>
    text ? `<${tag}>${escapeXml(text)}</${tag}>\n` : '',
  );
  return `<${group}>\n${lines.join('')}</${group}>\n`;
}

function personName(text: string, number: number): string {
  const { alphabetic, ideographic, phonetic } = parsePersonName(text);
  const groups =
    nameGroup('Alphabetic', alphabetic) +
    nameGroup('Ideographic', ideographic) +
    nameGroup('Phonetic', phonetic);
  return `<PersonName number="${number}">\n${groups}</PersonName>\n`;
}

function* content(element: DataElement, options: XmlOptions): Generator<string> {
  if (element.kind === 'sequence') {
    for (const [index, item] of element.items.entries()) {
      yield `<Item number="${index + 1}">\n`;
      yield* attributes(item, options);
      yield '</Item>\n';
    }
  } else if (element.kind === 'value' && vrInfo[element.vr].type !== 'binary') {
    let number = 0;
    for (const text of element.vr === 'AT' ? stringsOf(element) : valueTexts(element)) {
      number++;
      yield element.vr === 'PN'
        ? personName(text, number)
        : `<Value number="${number}">${escapeXml(text)}</Value>\n`;
    }
  } else if (element.kind !== 'value' || !options.binary) {
    const empty = element.kind === 'value' && element.bytes.length === 0;
    if (!empty) yield `<BulkData uuid="${crypto.randomUUID()}"/>\n`;
  } else if (element.bytes.length > 0) {
    yield '<InlineBinary>';
    yield* base64Pieces(element.bytes);
    yield '</InlineBinary>\n';
  }
}

function* attributes(dataSet: DataSet, options: XmlOptions): Generator<string> {
  for (const element of dataSet) {
    if (isGroupLength(element.tag)) continue;
    const privateCreator = dataSet.privateCreator(element.tag);
    // The block of a private element is named by its creator, not by its number.
    const tag = tagToHex(privateCreator ? (element.tag & 0xffff00ff) >>> 0 : element.tag);
    const keyword = isPrivate(element.tag) ? undefined : keywordOf(element.tag);
    const vr = element.kind === 'sequence' ? 'SQ' : element.vr;
    yield `<DicomAttribute${attributeText({ tag, vr, keyword, privateCreator })}>\n`;
    yield* content(element, options);
    yield '</DicomAttribute>\n';
  }
}

/** The Native DICOM Model of PS3.19 annex A.1, in pieces. Binary values are little endian. */
export function* nativeModelPieces(dataSet: DataSet, options: XmlOptions = {}): Generator<string> {
  const xmlns = options.namespace ? NAMESPACE : undefined;
  yield `<NativeDicomModel xml:space="preserve"${attributeText({ xmlns })}>\n`;
  yield* attributes(dataSet, options);
  yield '</NativeDicomModel>\n';
}
