/** A TM value. Parts that it leaves out are undefined, so its precision is kept. */
export interface DicomTime {
  readonly hour: number;
  readonly minute?: number | undefined;
  readonly second?: number | undefined;
  /** One to six digits. */
  readonly fraction?: string | undefined;
}

export interface DicomDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export interface DicomDateTime extends Partial<DicomTime>, Partial<DicomDate> {
  readonly year: number;
  /** Minutes east of UTC. */
  readonly offsetMinutes?: number | undefined;
}

const optional = (digits: string | undefined) => (digits ? Number(digits) : undefined);
const pad = (value: number | undefined, width = 2) => value?.toString().padStart(width, '0') ?? '';

function isRealDate(year: number, month = 1, day = 1): boolean {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const days = [31, leap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1] ?? 0;
  return day >= 1 && day <= days;
}

/** Reads a DA value, also in the `YYYY.MM.DD` form of ACR-NEMA. Undefined if it is no date. */
export function parseDate(text: string | undefined): DicomDate | undefined {
  const match = /^(\d{4})(\.?)(\d\d)\2(\d\d)$/.exec(text?.trim() ?? '');
  if (!match) return undefined;
  const date = { year: Number(match[1]), month: Number(match[3]), day: Number(match[4]) };
  return isRealDate(date.year, date.month, date.day) ? date : undefined;
}

/** Reads a TM value, also in the `HH:MM:SS` form of ACR-NEMA. Undefined if it is no time. */
export function parseTime(text: string | undefined): DicomTime | undefined {
  const pattern = /^([01]\d|2[0-3])(?:(:?)([0-5]\d)(?:\2([0-5]\d|60)(?:\.(\d{1,6}))?)?)?$/;
  const [, hour, , minute, second, fraction] = pattern.exec(text?.trim() ?? '') ?? [];
  if (!hour) return undefined;
  return { hour: Number(hour), minute: optional(minute), second: optional(second), fraction };
}

/** Reads `+HHMM` or `-HHMM`, as in Timezone Offset From UTC, into minutes. */
export function parseUtcOffset(text: string | undefined): number | undefined {
  const match = /^([+-])(0\d|1[0-4])([0-5]\d)$/.exec(text?.trim() ?? '');
  if (!match) return undefined;
  const minutes = Number(match[2]) * 60 + Number(match[3]);
  return match[1] === '-' ? 0 - minutes : minutes;
}

/** Reads a DT value. Undefined if it is none. */
export function parseDateTime(text: string | undefined): DicomDateTime | undefined {
  const match = /^(\d{4})(?:(\d\d)(?:(\d\d)([\d.]+)?)?)?([+-]\d{4})?$/.exec(text?.trim() ?? '');
  if (!match) return undefined;
  const date = { year: Number(match[1]), month: optional(match[2]), day: optional(match[3]) };
  const time = parseTime(match[4]);
  const offsetMinutes = parseUtcOffset(match[5]);
  if ((match[4] && !time) || (match[5] && offsetMinutes === undefined)) return undefined;
  return isRealDate(date.year, date.month, date.day)
    ? { ...date, ...time, offsetMinutes }
    : undefined;
}

export function formatDate({ year, month, day }: Partial<DicomDate>): string {
  return pad(year, 4) + pad(month) + pad(day);
}

export function formatTime({ hour, minute, second, fraction }: Partial<DicomTime>): string {
  return pad(hour) + pad(minute) + pad(second) + (fraction ? `.${fraction}` : '');
}

export function formatUtcOffset(minutes: number, separator = ''): string {
  const size = Math.abs(minutes);
  return `${minutes < 0 ? '-' : '+'}${pad(Math.floor(size / 60))}${separator}${pad(size % 60)}`;
}

export function formatDateTime(value: DicomDateTime): string {
  const offset = value.offsetMinutes === undefined ? '' : formatUtcOffset(value.offsetMinutes);
  return formatDate(value) + formatTime(value) + offset;
}

/** `2024-03-09`, or as much of it as the value has. */
export function toIsoDate({ year, month, day }: Partial<DicomDate>): string {
  return [pad(year, 4), pad(month), pad(day)].filter(Boolean).join('-');
}

/** A DA value and its TM value as one. A time that cannot be read is left out. */
export function combineDateTime(
  date: string | undefined,
  time: string | undefined,
  utcOffset?: string,
): DicomDateTime | undefined {
  const day = parseDate(date);
  return day && { ...day, ...parseTime(time), offsetMinutes: parseUtcOffset(utcOffset) };
}
