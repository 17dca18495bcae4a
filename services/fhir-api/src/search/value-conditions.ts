// One search value as a condition on a row `v` of `search_values` (FHIR R5, Search, 3.2.1.5).
import { type Sql, sql } from '@gantry/runtime';
import type { ValueKind } from '../definitions/parameters.ts';
import { refusal } from '../formats/outcome.ts';
import { isId, parseReference } from '../formats/references.ts';
import { fold, INDEXED_LENGTH, indexKey, soundex } from '../index/text.ts';
import { type TimeRange, timeRange } from '../index/time-range.ts';
import { splitEscaped, splitPrefix, unescaped } from './syntax.ts';

export interface ValueQuery {
  /** The parameter as the client wrote it, for errors. */
  name: string;
  modifier?: string;
  timeZone: string;
  /** The FHIR base URL. */
  base: string;
}

type Condition = (text: string, query: ValueQuery) => Sql;

const invalid = ({ name }: ValueQuery, expected: string) =>
  refusal(400, 'invalid', `The value of ${name} must be ${expected}`);

const likeLiteral = (text: string) => text.replace(/[\\%_]/g, '\\$&');
const startsWith = (text: string) => `${likeLiteral(text)}%`;
const contains = (text: string) => `%${likeLiteral(text)}%`;

const token: Condition = (text, query) => {
  if (query.modifier === 'text') return sql`v.label LIKE ${startsWith(fold(unescaped(text)))}`;
  if (query.modifier === 'code-text') return sql`v.value ILIKE ${startsWith(unescaped(text))}`;
  const parts = splitEscaped(text, '|').map(unescaped);
  const [first = '', second, third] = parts;
  if (query.modifier === 'of-type') {
    if (!third) throw invalid(query, 'type-system|type-code|value');
    return sql`v.value = ${indexKey(third)} AND v.system = ${`${first}|${second}`}`;
  }
  if (third !== undefined) throw invalid(query, 'code or system|code');
  if (second === undefined) return sql`v.value = ${indexKey(first)}`;
  const system = first ? sql`v.system = ${first}` : sql`v.system IS NULL`;
  return second ? sql`v.value = ${indexKey(second)} AND ${system}` : system;
};

const string: Condition = (escaped, { modifier }) => {
  const text = unescaped(escaped);
  const folded = fold(text);
  const indexed = folded.slice(0, INDEXED_LENGTH);
  if (modifier === 'exact') return sql`v.value = ${indexed} AND v.system = ${text}`;
  if (modifier === 'contains') return sql`v.label LIKE ${contains(folded)}`;
  const start = sql`v.value LIKE ${startsWith(indexed)}`;
  return indexed === folded ? start : sql`${start} AND v.label LIKE ${startsWith(folded)}`;
};

const reference: Condition = (escaped, query) => {
  const { modifier, base } = query;
  if (modifier === 'identifier') return token(escaped, { ...query, modifier: undefined });
  const text = unescaped(escaped).replace(`${base}/`, '');
  const target = parseReference(modifier && isId(text) ? `${modifier}/${text}` : text);
  if (!target) return sql`v.value = ${indexKey(text)}`;
  if (modifier && modifier !== target.type) throw invalid(query, `a reference to ${modifier}`);
  return sql`v.value = ${target.id} AND v.system = ${target.type}`;
};

const uri: Condition = (escaped, { modifier }) => {
  const text = unescaped(escaped);
  if (modifier === 'below') return sql`v.value LIKE ${startsWith(text)}`;
  if (modifier === 'above') return sql`starts_with(${text}, v.value)`;
  if (modifier === 'contains') return sql`v.value ILIKE ${contains(text)}`;
  return sql`v.value = ${indexKey(text)}`;
};

export function parseTimeValue(text: string, query: ValueQuery) {
  const [prefix, rest] = splitPrefix(text);
  const range = timeRange(rest, query.timeZone);
  if (!range) throw invalid(query, 'a date or a time, such as ge2024-03-09');
  return { prefix, range };
}

/** `ap`: a tenth of the distance to now, on either side. */
export function approximately({ low, high }: TimeRange): TimeRange {
  const margin = Math.round(Math.abs(Date.now() - low) / 10);
  return { low: low - margin, high: high + margin };
}

const date: Condition = (text, query) => {
  const { prefix, range } = parseTimeValue(text, query);
  const { low, high } = prefix === 'ap' ? approximately(range) : range;
  const inside = sql`v.low >= ${low} AND v.low < ${high} AND v.high <= ${high}`;
  return {
    eq: inside,
    ne: sql`NOT (${inside})`,
    gt: sql`v.high > ${high}`,
    ge: sql`v.high > ${low}`,
    lt: sql`v.low < ${low}`,
    le: sql`v.low < ${high}`,
    sa: sql`v.low >= ${high}`,
    eb: sql`v.high <= ${low}`,
    ap: sql`v.low < ${high} AND v.high > ${low}`,
  }[prefix];
};

const number: Condition = (text, query) => {
  const [prefix, digits] = splitPrefix(text.replace(' ', '+'));
  const match = /^[-+]?\d{1,40}(?:\.(\d{1,40}))?(?:[eE]([-+]?\d{1,3}))?$/.exec(digits);
  if (!match) throw invalid(query, 'a number, such as gt5.4');
  const value = sql`${digits}::numeric`;
  // 100 means 99.5 to 100.5; 100.00 means 99.995 to 100.005.
  const half = sql`${`5e${Number(match[2] ?? 0) - (match[1]?.length ?? 0) - 1}`}::numeric`;
  const inside = sql`v.low >= ${value} - ${half} AND v.high < ${value} + ${half}`;
  const tenth = sql`greatest(abs(${value}) / 10, ${half})`;
  return {
    eq: inside,
    ne: sql`NOT (${inside})`,
    gt: sql`v.high > ${value}`,
    ge: sql`v.high >= ${value}`,
    lt: sql`v.low < ${value}`,
    le: sql`v.low <= ${value}`,
    sa: sql`v.low > ${value}`,
    eb: sql`v.high < ${value}`,
    ap: sql`v.low <= ${value} + ${tenth} AND v.high >= ${value} - ${tenth}`,
  }[prefix];
};

const quantity: Condition = (text, query) => {
  const [amount = '', system, code, ...more] = splitEscaped(text, '|').map(unescaped);
  if (more.length > 0 || (system !== undefined && code === undefined)) {
    throw invalid(query, 'number, number|system|code or number||code');
  }
  const inRange = number(amount, query);
  if (!code) return inRange;
  return system
    ? sql`${inRange} AND v.system = ${system} AND v.value = ${indexKey(code)}`
    : sql`${inRange} AND (v.value = ${indexKey(code)} OR v.label = ${code})`;
};

const KILOMETRES = new Map([
  ['km', 1],
  ['m', 0.001],
  ['[mi_i]', 1.609344],
]);
const EARTH_RADIUS_KM = 6371;

const near: Condition = (text, query) => {
  const [latitude, longitude, distance, unit] = text.split('|');
  const radius = Number(distance || 10) * (KILOMETRES.get(unit || 'km') ?? Number.NaN);
  const [north, east] = [latitude, longitude].map((degrees) => Number(degrees || Number.NaN));
  if (![north, east, radius].every(Number.isFinite)) {
    throw invalid(query, 'latitude|longitude|distance|unit, in km, m or [mi_i]');
  }
  // A stored decimal may be beyond the range of a double.
  const stored = (column: Sql) => sql`round(greatest(least(${column}, 360), -360), 9)`;
  const cosine = sql`
    sind(${north}) * sind(${stored(sql`v.low`)})
    + cosd(${north}) * cosd(${stored(sql`v.low`)}) * cosd(${stored(sql`v.high`)} - ${east}::float8)`;
  return sql`${cosine} >= ${Math.cos(Math.min(radius / EARTH_RADIUS_KM, Math.PI))}`;
};

export const valueConditions: Record<ValueKind, Condition> = {
  token,
  string,
  phonetic: (text) => sql`v.value = ${soundex(unescaped(text))}`,
  reference,
  uri,
  date,
  number,
  quantity,
  special: near,
};

/** Besides `missing`, which every kind takes, and a reference's `:Type`. */
export const modifiers: Record<string, readonly string[] | undefined> = {
  token: ['not', 'text', 'code-text', 'of-type'],
  string: ['exact', 'contains'],
  reference: ['identifier'],
  uri: ['above', 'below', 'contains'],
};
