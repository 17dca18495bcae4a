import { isAscii } from 'node:buffer';
import type { Vr } from '../dictionary/vr.ts';
import { DicomError } from '../errors.ts';
import { chineseEncoder, decodeGb18030 } from './chinese.ts';
import { ascii, registrations } from './code-tables.ts';
import { decodeIso2022, type Encoder, iso2022Encoder, type Repertoire } from './iso-2022.ts';
import { transliterate } from './transliterate.ts';

/**
 * What becomes of a character that the target lacks. `transliterate` drops its accents or spells
 * it in ASCII, and writes `?` if neither helps.
 */
export type Unmappable = 'transliterate' | 'discard' | 'error';

export interface CharacterSet {
  /** The value of Specific Character Set; empty for the default repertoire. */
  readonly term: string;
  /** False if a term is not one of the standard's. Such text is read as UTF-8 or Latin-1. */
  readonly known: boolean;
  decode(bytes: Buffer, vr?: Vr): string;
  encode(text: string, vr?: Vr, unmappable?: Unmappable): Buffer;
  canEncode(text: string): boolean;
}

/** Whether the bytes mean the same in every character set. */
export const isPlainAscii = (bytes: Buffer): boolean => isAscii(bytes) && !bytes.includes(0x1b);

function build(
  term: string,
  known: boolean,
  decode: (bytes: Buffer, vr: Vr) => string,
  encoderFor: (vr: Vr) => Encoder,
): CharacterSet {
  return {
    term,
    known,
    decode: (bytes, vr = 'LO') =>
      isPlainAscii(bytes) ? bytes.toString('latin1') : decode(bytes, vr),
    encode(text, vr = 'LO', unmappable = 'transliterate') {
      if (/^[ -~]*$/.test(text)) return Buffer.from(text, 'latin1');
      const encoder = encoderFor(vr);
      for (const character of text.normalize('NFC')) {
        if (encoder.add(character) || unmappable === 'discard') continue;
        if (unmappable === 'error') {
          throw new DicomError('value', `a character cannot be written in ${term || 'ASCII'}`);
        }
        for (const substitute of transliterate(character)) encoder.add(substitute);
      }
      return encoder.finish();
    },
    canEncode(text) {
      const encoder = encoderFor('UT');
      return [...text.normalize('NFC')].every((character) => encoder.add(character));
    },
  };
}

export const UTF8: CharacterSet = {
  term: 'ISO_IR 192',
  known: true,
  decode: (bytes) => bytes.toString(),
  encode: (text) => Buffer.from(text),
  canEncode: () => true,
};

/** Accepts the misspellings that devices send, such as `ISO IR 100` and `ISO_2022_IR_6`. */
function registrationOf(term: string): string | undefined {
  return term === '' ? '6' : /^ISO[ _-]?(?:2022[ _-]?)?IR[ _-]?(\d+)$/.exec(term)?.[1];
}

function create(term: string): CharacterSet {
  const terms = term.toUpperCase().split('\\');
  const numbers = terms.map(registrationOf);
  if (numbers[0] === '192' || terms[0] === 'UTF-8') return UTF8;
  if (terms[0] === 'GB18030' || terms[0] === 'GBK') {
    return build(term, true, decodeGb18030, () => chineseEncoder(terms[0] === 'GB18030'));
  }
  const declared = numbers.map((number) => registrations.get(number ?? ''));
  const initial = declared[0]?.filter(({ width }) => width === 1) ?? [];
  const repertoire: Repertoire = {
    g0: initial.find(({ register }) => register === 0) ?? ascii,
    g1: initial.find(({ register }) => register === 1),
    sets: declared.flatMap((sets) => sets ?? []),
  };
  return build(
    term,
    !declared.includes(undefined),
    (bytes, vr) => decodeIso2022(bytes, vr, repertoire),
    (vr) => iso2022Encoder(vr, repertoire),
  );
}

export const DEFAULT_CHARACTER_SET = create('');

const MAX_CACHED = 256;
const cache = new Map<string, CharacterSet>();

/** The character set that a value of Specific Character Set names. */
export function characterSetOf(value: string | readonly string[] | undefined): CharacterSet {
  const values = typeof value === 'string' ? value.split('\\') : (value ?? []);
  const term = values.map((one) => one.replaceAll('\0', '').trim()).join('\\');
  if (term === '' || term === 'ISO_IR 6') return DEFAULT_CHARACTER_SET;
  const set = cache.get(term) ?? create(term);
  if (cache.size < MAX_CACHED) cache.set(term, set);
  return set;
}
