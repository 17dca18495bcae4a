import { type Sql, sql } from '@gantry/runtime';
import { refusal } from '../formats/outcome.ts';
import { timeRange } from '../index/time-range.ts';

/** Splits at each separator that has no backslash before it, and keeps the escapes. */
export function splitEscaped(text: string, separator: ',' | '|' | '$'): string[] {
  const parts: string[] = [];
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === separator) {
      parts.push(text.slice(start, at));
      start = at + 1;
    }
  }
  return [...parts, text.slice(start)];
}

export const unescaped = (text: string) => text.replace(/\\([\\,|$])/g, '$1');

const prefixes = ['eq', 'ne', 'gt', 'ge', 'lt', 'le', 'sa', 'eb', 'ap'] as const;
export type Prefix = (typeof prefixes)[number];

export function splitPrefix(text: string): [Prefix, string] {
  const prefix = prefixes.find((known) => text.startsWith(known));
  return prefix ? [prefix, text.slice(2)] : ['eq', text];
}

export const anyOf = (conditions: readonly Sql[]): Sql =>
  conditions.length > 0 ? sql`((${sql.join(conditions, ') OR (')}))` : sql`false`;

export const allOf = (conditions: readonly Sql[]): Sql =>
  conditions.length > 0 ? sql`((${sql.join(conditions, ') AND (')}))` : sql`true`;

/** The values of a parameter that takes a list, whether by commas or by repetition. */
export const listIn = (query: URLSearchParams, name: string) =>
  query
    .getAll(name)
    .flatMap((value) => value.split(','))
    .map((value) => value.trim())
    .filter(Boolean);

/** The time that a parameter such as `_since` covers. */
export function timeIn(query: URLSearchParams, name: string, timeZone: string) {
  const text = query.get(name);
  if (!text) return undefined;
  const range = timeRange(text, timeZone);
  if (!range) throw refusal(400, 'invalid', `${name} must be a time, such as 2024-03-09T10:00:00Z`);
  return { from: new Date(range.low), until: new Date(range.high) };
}
