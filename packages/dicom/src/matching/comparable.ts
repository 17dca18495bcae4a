import { foldName } from '@gantry/identity/folding';
import { parseDecimal } from '../data-set/decode-value.ts';
import { type Vr, vrInfo } from '../dictionary/vr.ts';
import {
  type DicomDateTime,
  type DicomTime,
  formatDate,
  formatTime,
  parseDate,
  parseDateTime,
  parseTime,
} from '../values/date-time.ts';
import { fromInstant, toInstant } from '../values/time-zone.ts';

/** Which end of the span that a value covers: `10` runs from 10:00:00 to 10:59:59.999999. */
export type End = 'start' | 'end';

export const START_OF_DAY = '000000.000000';
export const END_OF_DAY = '235959.999999';

function timeAt(time: Partial<DicomTime>, end: End): string {
  const text = formatTime(time);
  return text + (end === 'start' ? START_OF_DAY : END_OF_DAY).slice(text.length);
}

/** `YYYYMMDDHHMMSS.FFFFFF`, on the wall clock of `timeZone` if the value has an offset. */
export function dateTimeAt(value: DicomDateTime, end: End, timeZone: string): string {
  const year = value.year;
  const month = value.month ?? (end === 'start' ? 1 : 12);
  const day = value.day ?? (end === 'start' ? 1 : new Date(Date.UTC(year, month, 0)).getUTCDate());
  const time = timeAt(value, end);
  const { offsetMinutes } = value;
  if (offsetMinutes === undefined) return formatDate({ year, month, day }) + time;
  const whole = { year, month, day, ...parseTime(time), offsetMinutes };
  const local = fromInstant(toInstant(whole, timeZone), timeZone);
  return formatDate(local) + formatTime(local) + time.slice(6);
}

/** Undefined if the text is not a value of this VR. */
export function momentAt(vr: Vr, text: string, end: End, timeZone: string): string | undefined {
  if (vr === 'DA') {
    const date = parseDate(text);
    return date && formatDate(date);
  }
  if (vr === 'TM') {
    const time = parseTime(text);
    return time && timeAt(time, end);
  }
  const value = parseDateTime(text);
  return value && dateTimeAt(value, end, timeZone);
}

export const isTemporal = (vr: Vr): boolean => vr === 'DA' || vr === 'TM' || vr === 'DT';

export const isNumeric = (vr: Vr): boolean =>
  vr === 'IS' || vr === 'DS' || vrInfo[vr].type === 'number';

/**
 * The forms of a stored value that conditions are compared with; none if it is empty or invalid.
 * An index that holds these answers a `Condition` exactly as `matches` does.
 */
export function comparable(vr: Vr, text: string, timeZone = 'UTC'): string[] {
  if (isTemporal(vr)) {
    const moment = momentAt(vr, text, 'start', timeZone);
    return moment ? [moment] : [];
  }
  if (isNumeric(vr)) {
    const number = parseDecimal(text);
    return Number.isNaN(number) ? [] : [String(number)];
  }
  if (vr !== 'PN') return text === '' ? [] : [text.normalize('NFC')];
  // A name is found by any one of its component groups, and by the first two or three together.
  const groups = foldName(text).split('=');
  const forms = [...groups, groups.slice(0, 2).join('='), groups.join('=')];
  return [...new Set(forms)].filter(Boolean);
}
