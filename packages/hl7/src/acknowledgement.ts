import { standardDelimiters } from './er7/delimiters.ts';
import type { Message } from './er7/message.ts';
import { type FieldValue, formatSegment, formatTimestamp, newControlId } from './er7/write.ts';
import { errorConditions, type Hl7Error } from './errors.ts';

export type AckCode = 'AA' | 'AE' | 'AR' | 'CA' | 'CE' | 'CR';

export interface AckOptions {
  code: AckCode;
  error?: Hl7Error | undefined;
  /** MSH-9 of a response other than ACK, such as `['MFK', 'M02', 'MFK_M01']`. */
  type?: readonly [code: string, trigger: string, structure: string];
  /** Segments that follow MSA and ERR, in the request's delimiters. */
  segments?: string;
}

const DEFAULT_VERSION = '2.5.1';
const MSA_TEXT_LENGTH = 80;

/** The minor number of a v2 version: 5 for 2.5.1. */
function minorVersion(version: string): number {
  return Number(/^2\.(\d+)/.exec(version)?.[1] ?? 5);
}

function errorFields({ code, message, location }: Hl7Error, minor: number) {
  const condition = [String(code), errorConditions[code], 'HL70357'];
  const place = [location?.segment, location?.sequence, location?.field].map((part) =>
    String(part ?? ''),
  );
  // Before v2.5 ERR has one field, which holds both place and condition.
  if (minor < 5) return { 1: [...place, condition] };
  const within = location?.component ? ['1', String(location.component)] : [];
  return { 2: [...place, ...within], 3: condition, 4: 'E', 8: message };
}

/** The acknowledgement of a message, or of bytes that were not one. */
export function formatAck(request: Message | undefined, options: AckOptions): string {
  const delimiters = request?.delimiters ?? standardDelimiters;
  const echo = (field: number, fallback = ''): FieldValue => ({
    raw: request?.segment('MSH')?.fields[field] || fallback,
  });
  const minor = minorVersion(request?.version ?? '');
  const [code, trigger, structure] = options.type ?? ['ACK', request?.trigger ?? '', 'ACK'];
  const { error } = options;
  const header = {
    3: echo(5, 'GANTRY'),
    4: echo(6),
    5: echo(3),
    6: echo(4),
    7: formatTimestamp(new Date()),
    9: request && minor >= 4 ? [code, trigger, structure] : [code, trigger],
    10: newControlId(),
    11: echo(11, 'P'),
    12: echo(12, DEFAULT_VERSION),
    18: echo(18),
  };
  const reason = error?.message.slice(0, minor < 5 ? undefined : MSA_TEXT_LENGTH);
  return [
    formatSegment('MSH', header, delimiters),
    formatSegment('MSA', { 1: options.code, 2: echo(10), 3: reason }, delimiters),
    error ? formatSegment('ERR', errorFields(error, minor), delimiters) : '',
    options.segments ?? '',
  ].join('');
}

/** Whether MSH-15 or MSH-16 (table 0155) asks for an acknowledgement of this outcome. */
export function isAckWanted(condition: string, success: boolean): boolean {
  return condition === 'AL' || condition === (success ? 'SU' : 'ER');
}

export interface Ack {
  code: string;
  /** AA or CA. */
  accepted: boolean;
  /** MSA-2. */
  controlId: string;
  /** ERR-8, else MSA-3. */
  text: string;
  message: Message;
}

export function readAck(message: Message): Ack {
  const code = message.get('MSA-1').toUpperCase();
  return {
    code,
    accepted: code === 'AA' || code === 'CA',
    controlId: message.get('MSA-2'),
    text: message.field('ERR-8').text() || message.field('MSA-3').text(),
    message,
  };
}
