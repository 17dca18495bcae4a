import { floatText } from '../dump/float-text.ts';
import { parsePersonName } from '../values/person-name.ts';

/** `2020-01-02`; empty if it is no DA. */
export function readableDate(date = ''): string {
  const [, year, month, day] = /^(\d{4})\.?(\d\d)\.?(\d\d)$/.exec(date) ?? [];
  return year ? `${year}-${month}-${day}` : '';
}

/** `03:04:05` or `03:04`, without a fraction; empty if it is no TM. */
export function readableTime(time = ''): string {
  const [, hour, minute = '00', second] = /^(\d\d)(?::?(\d\d)(?::?(\d\d))?)?/.exec(time) ?? [];
  return hour ? [hour, minute, second].filter(Boolean).join(':') : '';
}

/** `2020-01-02 03:04:05 +01:00`, or with `iso` `2020-01-02T03:04:05+01:00`. */
export function readableDateTime(value = '', iso = false): string {
  const [, date, time, hours, minutes] =
    /^(\d{4,8})([\d.]*)(?:([+-]\d\d)(\d\d))?/.exec(value) ?? [];
  const day = date?.match(/^\d{4}|\d\d/g)?.join('-') ?? '';
  const zone = hours ? `${iso ? '' : ' '}${hours}:${minutes}` : '';
  return time || hours ? `${day}${iso ? 'T' : ' '}${readableTime(time || '00')}${zone}` : day;
}

/** `DR FIRST MIDDLE LAST, JR`. */
export function readableName(name = ''): string {
  const { alphabetic, ideographic, phonetic } = parsePersonName(name);
  const { prefix, given, middle, family, suffix } = alphabetic ?? ideographic ?? phonetic ?? {};
  return [prefix, given, middle, family].filter(Boolean).join(' ') + (suffix ? `, ${suffix}` : '');
}

/** `1.5/2` for each point or channel. */
export const tupleTexts = (tuples: number[][]): string[] =>
  tuples.map((tuple) => tuple.map((number) => floatText(number, 9)).join('/'));

/** `text (a, b)`, without the details that are empty. */
export function withDetails(text: string, ...details: (string | undefined)[]): string {
  const known = details.filter(Boolean).join(', ');
  return known ? `${text} (${known})` : text;
}
