import { escapeMarkup } from '@gantry/xml';
import type { ByteRange, ValueElement } from '../data-set/element.ts';
import { type Vr, vrInfo } from '../dictionary/vr.ts';
import { uidName } from './names.ts';
import { binaryValues, joinedInPieces, wholeText } from './value-text.ts';

export interface DumpOptions {
  /** Print long values whole. By default they are cut at 70 characters. */
  full?: boolean;
  tree?: boolean;
  colour?: boolean;
  /** Print well-known UIDs as numbers, not by name. */
  numericUids?: boolean;
  /** How to spell characters outside printable ASCII. */
  quote?: 'markup' | 'octal';
  /** Text is not decoded: each byte of it is one character, to be written out as Latin-1. */
  raw?: boolean;
  /** Show the padding at the end of a text. */
  keepPadding?: boolean;
  /** Longer values are shown as `(not loaded)`. */
  maxLoadedLength?: number;
  /** Gives the first bytes of a value that was left in its source. */
  peek?(range: ByteRange): Buffer;
  /** Takes pixel data or one fragment, and returns the name to print in its place. */
  exportPixels?(bytes: Buffer): string;
}

export const NO_VALUE = '(no value available)';
export const NOT_LOADED = '(not loaded)';
const LONGEST = 70;
const CUT = '...';

function quoted(text: string, style: DumpOptions['quote']): string {
  if (!style) return text;
  return (style === 'markup' ? escapeMarkup(text) : text).replace(/[^ -~]/g, (character) => {
    const code = character.charCodeAt(0);
    return style === 'markup' ? `&#${code};` : `\\${code.toString(8).padStart(3, '0')}`;
  });
}

function shortened(text: string, { full }: DumpOptions): string {
  return full || text.length <= LONGEST ? text : text.slice(0, LONGEST - CUT.length) + CUT;
}

function textValue(element: ValueElement, options: DumpOptions): string {
  const text = wholeText(element, options);
  if (text === '') return NO_VALUE;
  const name =
    element.vr === 'UI' && !options.numericUids ? uidName(text.replace(/\0$/, '')) : undefined;
  return name ? `=${name}` : shortened(`[${quoted(text, options.quote)}]`, options);
}

export function binaryValue(
  bytes: Buffer,
  vr: Vr,
  { full }: DumpOptions,
): string | Iterable<string> {
  if (bytes.length === 0) return NO_VALUE;
  if (full) return joinedInPieces(binaryValues(bytes, vr));
  let whole = '';
  let cut = '';
  for (const value of binaryValues(bytes, vr)) {
    whole += whole ? `\\${value}` : value;
    if (whole.length > LONGEST) return cut + CUT;
    if (whole.length + CUT.length <= LONGEST) cut = whole;
  }
  return whole || '(invalid value)';
}

export function elementValue(element: ValueElement, options: DumpOptions) {
  if (vrInfo[element.vr].type === 'text') return textValue(element, options);
  return binaryValue(element.bytes, element.vr, options);
}
