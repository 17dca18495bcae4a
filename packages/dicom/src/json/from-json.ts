import { DataSet } from '../data-set/data-set.ts';
import type { Scalar } from '../data-set/encode-value.ts';
import { Tag } from '../dictionary/tags.ts';
import { isVr, type Vr, vrInfo } from '../dictionary/vr.ts';
import { DicomError } from '../errors.ts';
import { defaultLimits } from '../read/options.ts';
import { UTF8 } from '../text/character-set.ts';
import { nameGroups } from './model.ts';

export interface FromJsonOptions {
  /** Gives the bytes of a BulkDataURI; undefined leaves the attribute out. Nothing is fetched. */
  readonly bulkData?: (uri: string, tag: number, vr: Vr) => Uint8Array | undefined;
}

const members = new Set(['vr', 'Value', 'InlineBinary', 'BulkDataURI', 'keyword']);

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function fail(problem: string, tag?: number): never {
  throw new DicomError('malformed', problem, { tag });
}

function personName(value: Record<string, unknown>, tag: number): string {
  if (!Object.keys(value).every((key) => nameGroups.some((group) => group === key))) {
    fail(`a name's members are ${nameGroups.join(', ')}`, tag);
  }
  const groups = nameGroups.map((key) => {
    const group = value[key] ?? '';
    return typeof group === 'string' ? group : fail(`${key} must be a string`, tag);
  });
  return groups.slice(0, groups.findLastIndex(Boolean) + 1).join('=');
}

function scalar(value: unknown, vr: Vr, tag: number): Scalar {
  if (value === null && (vr === 'FL' || vr === 'FD')) return NaN;
  if (value === null && vrInfo[vr].type === 'text') return '';
  if (vr === 'PN' && isRecord(value)) return scalar(personName(value, tag), vr, tag);
  if (typeof value === 'string') {
    const splits = value.includes('\\') && !vrInfo[vr].singleValued;
    return splits ? fail('a backslash would make two values of one', tag) : value;
  }
  const numeric = vrInfo[vr].type === 'number' || vr === 'DS' || vr === 'IS';
  return typeof value === 'number' && numeric ? value : fail(`a value does not suit ${vr}`, tag);
}

function inlineBinary(value: unknown, tag: number): Buffer {
  const text = Array.isArray(value) && value.length === 1 ? value[0] : value;
  if (typeof text !== 'string' || !/^[A-Za-z0-9+/\s]*={0,2}\s*$/.test(text)) {
    fail('InlineBinary must be base64', tag);
  }
  return Buffer.from(text, 'base64');
}

function convert(json: unknown, options: FromJsonOptions, depth: number): DataSet {
  if (!isRecord(json)) fail('a data set in DICOM JSON must be an object');
  if (depth > defaultLimits.maxDepth) {
    throw new DicomError('limit', `the limit maxDepth (${defaultLimits.maxDepth}) is exceeded`);
  }
  const dataSet = new DataSet();
  for (const key of Object.keys(json).sort()) {
    if (!/^[0-9a-f]{8}$/i.test(key)) fail('a key in DICOM JSON must be 8 hexadecimal digits');
    const tag = Number.parseInt(key, 16);
    const attribute = json[key];
    if (!isRecord(attribute)) fail('an attribute must be an object', tag);
    if (!Object.keys(attribute).every((member) => members.has(member))) {
      fail('an attribute has only vr, and Value, InlineBinary or BulkDataURI', tag);
    }
    const { vr, InlineBinary, BulkDataURI } = attribute;
    const values = attribute.Value ?? [];
    if (typeof vr !== 'string' || !isVr(vr)) fail('vr is missing or not a standard VR', tag);
    if (!Array.isArray(values)) fail('Value must be an array', tag);
    if (InlineBinary !== undefined) {
      dataSet.set(tag, inlineBinary(InlineBinary, tag), vr);
    } else if (BulkDataURI !== undefined) {
      if (typeof BulkDataURI !== 'string') fail('BulkDataURI must be a string', tag);
      if (!options.bulkData) fail('a BulkDataURI cannot be resolved here', tag);
      const bytes = options.bulkData(BulkDataURI, tag, vr);
      if (bytes) dataSet.set(tag, bytes, vr);
    } else if (vr === 'SQ') {
      const items = values.map((item) => convert(item ?? {}, options, depth + 1));
      dataSet.set(tag, items, vr);
    } else {
      const scalars = values.map((value) => scalar(value, vr, tag));
      dataSet.set(tag, scalars, vr);
    }
  }
  // JSON text is Unicode whatever it declares, and a narrower set could lose letters.
  if (dataSet.has(Tag.SpecificCharacterSet)) dataSet.set(Tag.SpecificCharacterSet, UTF8.term);
  return dataSet;
}

/** Checks parsed JSON against PS3.18 annex F and makes a data set of it. */
export function fromDicomJson(json: unknown, options: FromJsonOptions = {}): DataSet {
  return convert(json, options, 0);
}
