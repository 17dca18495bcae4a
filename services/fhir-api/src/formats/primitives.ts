// The primitive types of FHIR R5, 2.1.28.0.1. The patterns in the published definitions are not
// used: decimal's has a stray brace, and dateTime's lets a time go without its zone.
import { isNumber, type Json } from './json.ts';
import { isId } from './references.ts';
import { isXhtmlDiv } from './xml-tree.ts';

const MAX_STRING_LENGTH = 1024 * 1024;
const clock = '([01]\\d|2[0-3]):[0-5]\\d:([0-5]\\d|60)(\\.\\d{1,9})?';
const instantPattern = new RegExp(
  `^\\d{4}-\\d\\d-\\d\\dT${clock}(Z|[+-]((0\\d|1[0-3]):[0-5]\\d|14:00))$`,
);

export function isDate(text: string): boolean {
  if (!/^(?!0000)\d{4}(-\d\d(-\d\d)?)?$/.test(text)) return false;
  const date = new Date(text);
  return !Number.isNaN(date.getTime()) && date.toISOString().startsWith(text);
}

const isInstant = (text: string) => instantPattern.test(text) && isDate(text.slice(0, 10));
const matches = (pattern: RegExp) => (text: string) => pattern.test(text);
const integerIn = (min: bigint, max: bigint) => (text: string) =>
  /^(0|[-+]?[1-9]\d{0,18})$/.test(text) && BigInt(text) >= min && BigInt(text) <= max;
const isBase64 = (text: string) => text.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(text);
const isShort = (text: string) => text.length <= MAX_STRING_LENGTH;
const hasNoSpace = (text: string) => !/\s/.test(text);
const INT32 = 2n ** 31n;

const formats: Record<string, readonly [test: (text: string) => boolean, expected: string]> = {
  base64Binary: [isBase64, 'Base64 with no white space'],
  canonical: [hasNoSpace, 'a URL with no white space'],
  code: [(text) => !/^\s|\s$|\s\s|[^\S ]/.test(text), 'a code with no stray white space'],
  date: [isDate, 'a date: YYYY, YYYY-MM or YYYY-MM-DD'],
  dateTime: [(text) => isDate(text) || isInstant(text), 'a date, or YYYY-MM-DDThh:mm:ss+zz:zz'],
  decimal: [matches(/^-?(0|[1-9]\d{0,39})(\.\d{1,40})?([eE][+-]?\d{1,3})?$/), 'a decimal'],
  id: [isId, '1 to 64 letters, digits, "-" and "."'],
  instant: [isInstant, 'an instant: YYYY-MM-DDThh:mm:ss+zz:zz'],
  integer: [integerIn(-INT32, INT32 - 1n), 'a 32-bit integer'],
  integer64: [integerIn(-(2n ** 63n), 2n ** 63n - 1n), 'a 64-bit integer'],
  markdown: [isShort, `at most ${MAX_STRING_LENGTH} characters`],
  oid: [matches(/^urn:oid:[0-2](\.(0|[1-9]\d*))+$/), 'urn:oid: and an OID'],
  positiveInt: [integerIn(1n, INT32 - 1n), 'an integer from 1'],
  string: [isShort, `at most ${MAX_STRING_LENGTH} characters`],
  time: [matches(new RegExp(`^${clock}$`)), 'a time: hh:mm:ss'],
  unsignedInt: [integerIn(0n, INT32 - 1n), 'an integer from 0'],
  uri: [hasNoSpace, 'a URI with no white space'],
  url: [hasNoSpace, 'a URL with no white space'],
  uuid: [matches(/^urn:uuid:[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/), 'urn:uuid: and a UUID'],
  xhtml: [isXhtmlDiv, 'one well-formed <div xmlns="http://www.w3.org/1999/xhtml">'],
};

const numeric = new Set(['decimal', 'integer', 'positiveInt', 'unsignedInt']);

export function jsonKindOf(type: string): 'boolean' | 'number' | 'string' {
  if (type === 'boolean') return 'boolean';
  return numeric.has(type) ? 'number' : 'string';
}

/** What is wrong with a primitive value, if anything. */
export function primitiveFault(value: Json, type: string): string | undefined {
  const kind = jsonKindOf(type);
  if ((isNumber(value) ? 'number' : typeof value) !== kind) return `must be a ${kind} (${type})`;
  const text = String(value);
  if (text.trim() === '') return 'must not be empty';
  if (/[^\t\n\r -\uFFFF]/.test(text)) return 'must not hold control characters';
  const [test, expected] = formats[type] ?? [];
  return !test || test(text) ? undefined : `must be ${expected}`;
}
