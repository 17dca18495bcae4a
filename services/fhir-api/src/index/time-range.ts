import { toInstant } from '@gantry/dicom';
import type { ValuePath } from '../definitions/parameters.ts';
import { isDate } from '../formats/primitives.ts';

/** Milliseconds since 1970; `high` is exclusive. */
export interface TimeRange {
  low: number;
  high: number;
}

// In a query string, an unescaped "+" of the offset arrives as a space.
const pattern =
  /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:T([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d|60)(?:\.(\d+))?)?(Z|[-+ ]\d\d:\d\d)?)?)?)?$/;

function offsetMinutesOf(zone: string): number {
  if (zone === 'Z') return 0;
  const minutes = Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4));
  return zone.startsWith('-') ? -minutes : minutes;
}

/** All the time that a date or a time stands for, given its precision. */
export function timeRange(text: string, timeZone: string): TimeRange | undefined {
  const match = pattern.exec(text);
  if (!match || !isDate(text.slice(0, 10))) return undefined;
  const [year = 0, month, day, hour, minute, second] = match
    .slice(1, 7)
    .map((digits) => (digits === undefined ? undefined : Number(digits)));
  const [fraction, zone] = match.slice(7);
  const offsetMinutes = zone ? offsetMinutesOf(zone) : undefined;
  const start = { year, month, day, hour, minute, second, fraction, offsetMinutes };
  const low = toInstant(start, timeZone).getTime();
  if (fraction) return { low, high: low + 10 ** Math.max(0, 3 - fraction.length) };
  if (minute !== undefined) return { low, high: low + (second === undefined ? 60_000 : 1000) };
  const next = day ? { day: day + 1 } : month ? { month: month + 1 } : { year: year + 1 };
  return { low, high: toInstant({ ...start, ...next }, timeZone).getTime() };
}

/** A calendar date, such as a birth date, is in no zone: it must not move with the site's. */
export const zoneFor = (paths: readonly ValuePath[], siteZone: string) =>
  paths.every(({ type }) => type === 'date') ? 'UTC' : siteZone;
