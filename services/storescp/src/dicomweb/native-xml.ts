// The Native DICOM Model (PS3.19 A.1), from DICOM JSON, which holds the same (PS3.18 F.3.1).
import { type DicomJson, type JsonAttribute, type JsonValue, keywordOf } from '@gantry/dicom';

const nameComponents = ['FamilyName', 'GivenName', 'MiddleName', 'NamePrefix', 'NameSuffix'];

function escaped(text: string | number): string {
  return String(text)
    .replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[&<>"\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function personName(groups: object): string {
  return Object.entries(groups)
    .map(([group, text]) => {
      const parts = String(text).split('^');
      const inner = nameComponents.map((name, at) =>
        parts[at] ? `<${name}>${escaped(parts[at])}</${name}>` : '',
      );
      return `<${group}>${inner.join('')}</${group}>`;
    })
    .join('');
}

function valueElement(vr: string, value: JsonValue, number: number): string {
  const name = vr === 'SQ' ? 'Item' : vr === 'PN' ? 'PersonName' : 'Value';
  const content =
    value === null
      ? ''
      : typeof value !== 'object'
        ? escaped(value)
        : vr === 'SQ'
          ? attributesOf(value)
          : personName(value);
  return `<${name} number="${number}">${content}</${name}>`;
}

function contentOf({ vr, Value = [], InlineBinary, BulkDataURI }: JsonAttribute): string {
  if (BulkDataURI) return `<BulkData uri="${escaped(BulkDataURI)}"/>`;
  if (InlineBinary) return `<InlineBinary>${InlineBinary}</InlineBinary>`;
  return Value.map((value, index) => valueElement(vr, value, index + 1)).join('');
}

function attributesOf(dataSet: object): string {
  const attributes = new Map<string, JsonAttribute>(Object.entries(dataSet));
  return [...attributes]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([tag, attribute]) => {
      const isPrivate = /^...[13579BDF](?!0)/.test(tag);
      const creator =
        isPrivate && attributes.get(`${tag.slice(0, 4)}00${tag.slice(4, 6)}`)?.Value?.[0];
      const keyword = keywordOf(Number.parseInt(tag, 16));
      const identity =
        typeof creator === 'string'
          ? `tag="${tag.slice(0, 4)}00${tag.slice(6)}" privateCreator="${escaped(creator)}"`
          : `tag="${tag}"${keyword ? ` keyword="${keyword}"` : ''}`;
      return `<DicomAttribute ${identity} vr="${attribute.vr}">${contentOf(attribute)}</DicomAttribute>\n`;
    })
    .join('');
}

export function toNativeXml(json: DicomJson): string {
  const root =
    '<NativeDicomModel xmlns="http://dicom.nema.org/PS3.19/models/NativeDICOM" xml:space="preserve">';
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n${attributesOf(json)}</NativeDicomModel>\n`;
}
