import type { DataSet } from '../data-set/data-set.ts';
import { numbersOf, parseDecimal, stringsOf } from '../data-set/decode-value.ts';
import type { DataElement, ValueElement } from '../data-set/element.ts';
import { isGroupLength, Tag, tagToHex } from '../dictionary/tags.ts';
import { vrInfo } from '../dictionary/vr.ts';
import { UTF8 } from '../text/character-set.ts';
import {
  type DicomJson,
  type JsonAttribute,
  type JsonPersonName,
  type JsonValue,
  nameGroups,
} from './model.ts';

export interface ToJsonOptions {
  /**
   * Gives the BulkDataURI of a value that is not inlined. The path is tags and item indexes, from
   * 0: `['54000100', '0', '54001010']`. With no URI, the attribute has only its VR.
   */
  readonly bulkDataUri?: (path: readonly string[], element: DataElement) => string | undefined;
  /** Binary values longer than this are not inlined. By default all that are in memory are. */
  readonly maxInlineBytes?: number;
}

function personName(text: string): JsonPersonName | null {
  const name: JsonPersonName = {};
  const groups = text.split('=');
  for (const [index, key] of nameGroups.entries()) if (groups[index]) name[key] = groups[index];
  return Object.keys(name).length > 0 ? name : null;
}

/** The shortest decimal that is the same 32-bit float. */
function shortFloat(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}

/** JSON has no NaN or infinity, and clients expect numbers, so such a value becomes null. */
const finite = (value: number) => (Number.isFinite(value) ? value : null);

function valuesOf(element: ValueElement): JsonValue[] {
  const { vr, tag } = element;
  if (tag === Tag.SpecificCharacterSet) return [UTF8.term];
  if (vr === 'PN') return stringsOf(element).map(personName);
  if (vr === 'DS' || vr === 'IS') return stringsOf(element).map(parseDecimal).map(finite);
  if (vr === 'FL') return numbersOf(element).map(shortFloat).map(finite);
  if (vr === 'SV' || vr === 'UV') {
    return stringsOf(element).map((text) => (Number.isSafeInteger(+text) ? +text : text));
  }
  if (vrInfo[vr].type === 'number') return numbersOf(element).map(finite);
  return stringsOf(element).map((text) => text || null);
}

function attributeOf(element: DataElement, path: string[], options: ToJsonOptions): JsonAttribute {
  const { vr } = element;
  if (element.kind === 'sequence') {
    const items = element.items.map((item, at) => convert(item, [...path, String(at)], options));
    return items.length > 0 ? { vr: 'SQ', Value: items } : { vr: 'SQ' };
  }
  if (element.kind === 'value') {
    if (element.bytes.length === 0) return { vr };
    if (vrInfo[vr].type !== 'binary') {
      const values = valuesOf(element);
      return values.some((value) => value !== null) || values.length > 1
        ? { vr, Value: values }
        : { vr };
    }
    if (element.bytes.length <= (options.maxInlineBytes ?? Infinity)) {
      return { vr, InlineBinary: element.bytes.toString('base64') };
    }
  }
  const uri = options.bulkDataUri?.(path, element);
  return uri === undefined ? { vr } : { vr, BulkDataURI: uri };
}

function convert(dataSet: DataSet, path: string[], options: ToJsonOptions): DicomJson {
  const json: DicomJson = {};
  for (const element of dataSet.elements) {
    if (isGroupLength(element.tag) || element.tag === Tag.DataSetTrailingPadding) continue;
    const key = tagToHex(element.tag);
    json[key] ??= attributeOf(element, [...path, key], options);
  }
  return json;
}

export function toDicomJson(dataSet: DataSet, options: ToJsonOptions = {}): DicomJson {
  return convert(dataSet, [], options);
}

/**
 * JSON text with the attributes in tag order, as PS3.18 F.2.2 requires. `JSON.stringify` would put
 * keys that look like integers, such as `30060020`, first.
 */
export function stringifyDicomJson(json: DicomJson): string {
  return stringify(json);
}

function stringify(dataSet: object): string {
  const attributes: [string, JsonAttribute][] = Object.entries(dataSet);
  const members = attributes
    .sort(([left], [right]) => (left < right ? -1 : 1))
    .map(([key, attribute]) => {
      const items = attribute.vr === 'SQ' ? attribute.Value : undefined;
      if (!items) return `${JSON.stringify(key)}:${JSON.stringify(attribute)}`;
      const texts = items.map((item) => stringify(typeof item === 'object' && item ? item : {}));
      return `${JSON.stringify(key)}:{"vr":"SQ","Value":[${texts.join(',')}]}`;
    });
  return `{${members.join(',')}}`;
}
