import { ErrorCode, Hl7Error } from '../errors.ts';

/** MSH-1 and MSH-2. One that the message does not declare is the empty string. */
export interface Delimiters {
  field: string;
  component: string;
  repetition: string;
  escape: string;
  subcomponent: string;
  /** From v2.7 on. */
  truncation: string;
}

export const standardDelimiters: Delimiters = {
  field: '|',
  component: '^',
  repetition: '~',
  escape: '\\',
  subcomponent: '&',
  truncation: '',
};

/** Reads the delimiters at the start of an MSH, BHS or FHS segment. */
export function readDelimiters(header: string): Delimiters {
  const field = header.charAt(3);
  const declared = [...(header.slice(4, 12).split(field, 1)[0] ?? '')];
  const all = [field, ...declared];
  const usable = all.every((character) => /^[^\p{L}\p{N} \r\n]$/u.test(character));
  if (!usable || all.length < 2 || all.length > 6 || new Set(all).size < all.length) {
    throw new Hl7Error(
      ErrorCode.DataType,
      'MSH-2 must hold distinct delimiters, usually ^~\\& after the field separator |',
      { segment: 'MSH', sequence: 1, field: 2 },
    );
  }
  const [component = '', repetition = '', escaper = '', subcomponent = '', truncation = ''] =
    declared;
  return { field, component, repetition, escape: escaper, subcomponent, truncation };
}

/** The value of MSH-2. */
export function encodingCharacters(d: Delimiters): string {
  return d.component + d.repetition + d.escape + d.subcomponent + d.truncation;
}

export function splitOn(text: string, delimiter: string): string[] {
  return delimiter && text.includes(delimiter) ? text.split(delimiter) : [text];
}
