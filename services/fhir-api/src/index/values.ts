// What each data type gives to each kind of search parameter (FHIR R5, Search, 3.2.1.5.9).
import type { ValueKind, ValuePath } from '../definitions/parameters.ts';
import { codesOf } from '../definitions/structures.ts';
import { isNumber, type Json, objectsAt, textAt, textsAt, valuesAt } from '../formats/json.ts';
import { parseReference } from '../formats/references.ts';
import { fold, INDEXED_LENGTH, indexKey, soundex } from './text.ts';
import { timeRange } from './time-range.ts';

/**
 * A token is (system, value) with its folded display as the label. A reference is (type, id), or
 * a URL as the value. A string is folded in value and label, and exact in system. A position has
 * its latitude in low and its longitude in high.
 */
export interface IndexValue {
  /** Set for what only a modifier searches, such as `:identifier`. */
  modifier?: string;
  system?: string;
  value?: string;
  label?: string;
  low?: string;
  high?: string;
}

type Extract = (value: Json, path: ValuePath, timeZone: string) => IndexValue[];

function token(system?: string, code?: string, display?: string): IndexValue[] {
  if (!code && !display) return [];
  return [{ system, value: code && indexKey(code), label: display && fold(display) }];
}

const coding = (value: Json) =>
  token(textAt(value, 'system'), textAt(value, 'code'), textAt(value, 'display'));

const concept = (value: Json) => [
  ...objectsAt(value, 'coding').flatMap(coding),
  ...token(undefined, undefined, textAt(value, 'text')),
];

const identifier = (value: Json) =>
  token(textAt(value, 'system'), textAt(value, 'value'), textAt(value, 'type', 'text'));

const typedIdentifier = (value: Json): IndexValue[] =>
  objectsAt(value, 'type', 'coding').map((type) => ({
    modifier: 'of-type',
    system: `${textAt(type, 'system')}|${textAt(type, 'code')}`,
    value: indexKey(textAt(value, 'value') ?? ''),
  }));

const tokens: Extract = (value, { type, valueSet }) => {
  switch (type) {
    case 'Coding':
      return coding(value);
    case 'CodeableConcept':
      return concept(value);
    case 'CodeableReference':
      return objectsAt(value, 'concept').flatMap(concept);
    case 'Identifier':
      return [...identifier(value), ...typedIdentifier(value)];
    case 'ContactPoint':
      return token(undefined, textAt(value, 'value'));
    case 'deceased': {
      const died = [...valuesAt(value, 'deceasedBoolean'), ...valuesAt(value, 'deceasedDateTime')];
      return token(undefined, String(died.some(Boolean)));
    }
  }
  if (typeof value === 'object') return [];
  const code = String(value);
  const systems = valueSet ? [...(codesOf(valueSet) ?? [])] : [];
  return token(systems.find(([, codes]) => codes.has(code))?.[0], code);
};

const textParts: Record<string, string[]> = {
  HumanName: ['family', 'given', 'prefix', 'suffix', 'text'],
  Address: ['line', 'city', 'district', 'state', 'postalCode', 'country', 'text'],
};

const textsOf = (value: Json, { type }: ValuePath) =>
  textParts[type]?.flatMap((part) => textsAt(value, part)) ?? textsAt(value);

const wordsOf = (text: string) => text.split(/[\s-]+/).filter(Boolean);

const strings: Extract = (value, path) => {
  const texts = textsOf(value, path);
  const isName = path.type === 'HumanName' || path.steps.at(-1) === 'family';
  // Each part of a double name is searchable, though not with :exact.
  const laterWords = isName ? texts.flatMap((text) => wordsOf(text).slice(1)) : [];
  return [
    ...texts.map((text) => ({
      system: text,
      value: fold(text).slice(0, INDEXED_LENGTH),
      label: fold(text),
    })),
    ...laterWords.map((word) => ({ value: fold(word).slice(0, INDEXED_LENGTH) })),
  ];
};

const references: Extract = (value, { type, target }) => {
  const reference = type === 'CodeableReference' ? objectsAt(value, 'reference')[0] : value;
  const url = typeof reference === 'string' ? reference : textAt(reference, 'reference');
  const local = parseReference(url);
  const named = local?.type ?? textAt(reference, 'type') ?? url?.split('/').at(-2);
  if (target && named && named !== target) return [];
  const identifiers = objectsAt(reference, 'identifier')
    .flatMap(identifier)
    .map((found) => ({ ...found, modifier: 'identifier' }));
  if (local) return [{ system: local.type, value: local.id }, ...identifiers];
  // A canonical URL is found with and without its version.
  const urls = url ? new Set([url, url.replace(/\|.*/, '')]) : [];
  return [...[...urls].map((one) => ({ value: indexKey(one) })), ...identifiers];
};

function boundsOf(value: Json, type: string): (string | undefined)[] {
  if (type === 'Period') return [textAt(value, 'start'), textAt(value, 'end')];
  if (type !== 'Timing') return [textAt(value), textAt(value)];
  const [period] = objectsAt(value, 'repeat', 'boundsPeriod');
  const events = textsAt(value, 'event').sort((a, b) => Date.parse(a) - Date.parse(b));
  return period ? boundsOf(period, 'Period') : [events[0], events.at(-1)];
}

const dates: Extract = (value, { type }, timeZone) => {
  const [start, end] = boundsOf(value, type).map((text) => timeRange(text ?? '', timeZone));
  if (!start && !end) return [];
  return [{ low: String(start?.low ?? -Infinity), high: String(end?.high ?? Infinity) }];
};

const amountOf = (value: Json | undefined) => valuesAt(value, 'value').find(isNumber)?.toString();

const quantities: Extract = (value, { type }) => {
  if (isNumber(value)) return [{ low: String(value), high: String(value) }];
  const ends = type === 'Range' ? ['low', 'high'].map((end) => objectsAt(value, end)[0]) : [value];
  const comparator = textAt(value, 'comparator') ?? '';
  const low = comparator.startsWith('<') ? undefined : amountOf(ends[0]);
  const high = comparator.startsWith('>') ? undefined : amountOf(ends.at(-1));
  if (low === undefined && high === undefined) return [];
  const unit = ends[0] ?? ends[1];
  const currency = textAt(unit, 'currency');
  const code = currency ?? textAt(unit, 'code');
  return [
    {
      system: currency ? 'urn:iso:std:iso:4217' : textAt(unit, 'system'),
      value: code && indexKey(code),
      label: textAt(unit, 'unit'),
      low: low ?? '-Infinity',
      high: high ?? 'Infinity',
    },
  ];
};

export const extractors: Record<ValueKind, Extract> = {
  token: tokens,
  string: strings,
  phonetic: (value, path) =>
    textsOf(value, path).flatMap((text) => wordsOf(text).map((word) => ({ value: soundex(word) }))),
  reference: references,
  date: dates,
  number: quantities,
  quantity: quantities,
  special: (position) =>
    [
      {
        low: String(valuesAt(position, 'latitude')),
        high: String(valuesAt(position, 'longitude')),
      },
    ].filter(({ low, high }) => low && high),
  uri: (value) => textsAt(value).map((uri) => ({ value: indexKey(uri) })),
};
