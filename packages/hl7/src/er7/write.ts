import { type Delimiters, encodingCharacters, standardDelimiters } from './delimiters.ts';
import { escapeText } from './escapes.ts';

/** Text, components (each text or subcomponents), or ER7 that is already escaped. */
export type FieldValue = string | readonly (string | readonly string[])[] | { raw: string };

function joinTrimmed(parts: readonly string[], delimiter: string): string {
  return parts.slice(0, parts.findLastIndex(Boolean) + 1).join(delimiter);
}

function formatField(value: FieldValue, delimiters: Delimiters): string {
  const leaf = (text: string) => escapeText(text, delimiters);
  if (typeof value === 'string') return leaf(value);
  if ('raw' in value) return value.raw;
  const components = value.map((part) =>
    typeof part === 'string' ? leaf(part) : joinTrimmed(part.map(leaf), delimiters.subcomponent),
  );
  return joinTrimmed(components, delimiters.component);
}

/** One segment with its CR, from fields by number. A header's fields 1 and 2 are supplied. */
export function formatSegment(
  name: string,
  fields: Readonly<Record<number, FieldValue | undefined>>,
  delimiters: Delimiters = standardDelimiters,
): string {
  const isHeader = ['MSH', 'BHS', 'FHS'].includes(name);
  const parts = isHeader ? [name, encodingCharacters(delimiters)] : [name];
  const last = Math.max(0, ...Object.keys(fields).map(Number));
  for (let number = isHeader ? 3 : 1; number <= last; number++) {
    parts.push(formatField(fields[number] ?? '', delimiters));
  }
  return `${joinTrimmed(parts, delimiters.field)}\r`;
}

/** An instant as a DTM in UTC, to the second. */
export function formatTimestamp(instant: Date): string {
  return `${instant.toISOString().slice(0, 19).replace(/\D/g, '')}+0000`;
}

/** A value for MSH-10, which holds 20 characters before v2.7. */
export function newControlId(): string {
  const uuid = crypto.randomUUID().toUpperCase();
  return uuid.slice(0, 8) + uuid.slice(-12);
}
