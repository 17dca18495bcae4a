import { encodeText } from '../text/character-sets.ts';
import { readDelimiters } from './delimiters.ts';

/** Replaces raw fields of the MSH segment that starts an ER7 text. */
export function withHeaderFields(text: string, values: Readonly<Record<number, string>>): string {
  const separator = readDelimiters(text).field;
  return text.replace(/^[^\r\n]*/, (header) => {
    const fields = header.split(separator);
    for (const [number, value] of Object.entries(values)) fields[Number(number) - 1] = value;
    return Array.from(fields, (field) => field ?? '').join(separator);
  });
}

/** The bytes of a message. If the encoding cannot hold it, it is UTF-8, and MSH-18 says so. */
export function encodeMessage(text: string, encoding: string): Buffer {
  return encodeText(text, encoding) ?? Buffer.from(withHeaderFields(text, { 18: 'UNICODE UTF-8' }));
}
