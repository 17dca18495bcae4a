import {
  type DicomDate,
  type DicomDateTime,
  formatTime,
  formatUtcOffset,
  toIsoDate,
} from './date-time.ts';

const MINUTE = 60_000;
const DAY = 86_400_000;
const formats = new Map<string, Intl.DateTimeFormat>();

/** Minutes east of UTC in an IANA zone at an instant. */
function offsetAt(time: number, timeZone: string): number {
  if (timeZone === 'UTC') return 0;
  const format =
    formats.get(timeZone) ??
    new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  formats.set(timeZone, format);
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(time)) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

function wallClock(value: DicomDateTime): number {
  const { year, month = 1, day = 1, hour = 0, minute = 0, second = 0, fraction = '0' } = value;
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date.setUTCHours(hour, minute, second, Number(fraction.padEnd(3, '0').slice(0, 3)));
}

/** An hour that occurs twice means its first time; one that is skipped keeps the old offset. */
function offsetOf(value: DicomDateTime, timeZone: string): number {
  if (value.offsetMinutes !== undefined) return value.offsetMinutes;
  const wall = wallClock(value);
  const before = offsetAt(wall - DAY, timeZone);
  const after = offsetAt(wall + DAY, timeZone);
  const fits = (offset: number) => offsetAt(wall - offset * MINUTE, timeZone) === offset;
  return before !== after && !fits(before) && fits(after) ? after : before;
}

/** The instant at which the value begins. The zone applies if the value has no offset. */
export function toInstant(value: DicomDateTime, timeZone: string): Date {
  return new Date(wallClock(value) - offsetOf(value, timeZone) * MINUTE);
}

/** The wall clock of a zone at an instant, to the second, with its offset. */
export function fromInstant(instant: Date, timeZone: string): DicomDateTime & DicomDate {
  const offsetMinutes = offsetAt(instant.getTime(), timeZone);
  const wall = new Date(instant.getTime() + offsetMinutes * MINUTE);
  return {
    year: wall.getUTCFullYear(),
    month: wall.getUTCMonth() + 1,
    day: wall.getUTCDate(),
    hour: wall.getUTCHours(),
    minute: wall.getUTCMinutes(),
    second: wall.getUTCSeconds(),
    offsetMinutes,
  };
}

/** ISO 8601 as FHIR takes it: a date alone, or a time with seconds and an offset. */
export function toIsoDateTime(value: DicomDateTime, timeZone: string): string {
  const { hour, minute = 0, second = 0, fraction } = value;
  if (hour === undefined) return toIsoDate(value);
  const time = formatTime({ hour, minute, second, fraction }).replace(/^(..)(..)/, '$1:$2:');
  return `${toIsoDate(value)}T${time}${formatUtcOffset(offsetOf(value, timeZone), ':')}`;
}
