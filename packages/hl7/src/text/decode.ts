import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { decodeText, encodingNamed } from './character-sets.ts';

export interface CharacterSetOptions {
  /** Applies where MSH-18 is empty or says ASCII. */
  characterSet?: string | undefined;
  /** Apply `characterSet` whatever MSH-18 says. */
  overrideCharacterSet?: boolean | undefined;
}

export interface Decoded {
  text: string;
  encoding: string;
  warnings: string[];
}

const ASCII = 'US-ASCII';
const WESTERN = 'windows-1252';

/** UTF-16, as Windows editors save it, turned into UTF-8 with a byte-order mark. */
export function fromUtf16(bytes: Buffer): Buffer | undefined {
  const start = bytes.toString('latin1', 0, 4);
  const little = /^(\xff\xfe|[MBF]\0[SH]\0)/.test(start);
  if (!little && !/^(\xfe\xff|\0[MBF]\0[SH])/.test(start)) return undefined;
  return Buffer.from(`\ufeff${iconv.decode(bytes, little ? 'utf16le' : 'utf16be')}`);
}

/** MSH-18, read before the text is. A double-byte letter can push it to a later field. */
function declaration(bytes: Buffer): { encoding?: string | undefined; unknown?: boolean } {
  const header = /MSH[^\r\n]*/.exec(bytes.toString('latin1', 0, 4096))?.[0] ?? '';
  const fields = header.split(header.charAt(3)).slice(17);
  const names = fields.flatMap((field) => field.split(header.charAt(5)));
  const known = names.flatMap((name) => encodingNamed(name) ?? []);
  return {
    encoding: known.find((encoding) => encoding !== ASCII),
    unknown: known.length === 0 && /\w/.test(fields[0] ?? ''),
  };
}

function chooseEncoding(bytes: Buffer, options: CharacterSetOptions, warnings: string[]): string {
  const configured = encodingNamed(options.characterSet ?? '');
  if (configured && options.overrideCharacterSet) return configured;
  const utf8 = isUtf8(bytes);
  if (utf8 && bytes.toString('latin1', 0, 3) === '\xef\xbb\xbf') return 'UTF-8';
  const { encoding: declared, unknown } = declaration(bytes);
  const expected = declared ?? configured;
  if (isAscii(bytes)) return expected ?? ASCII;
  if (unknown) warnings.push('MSH-18 names a character set that is not supported');
  if (!expected) {
    if (utf8) return 'UTF-8';
    warnings.push(`The text is not UTF-8 and MSH-18 does not say what it is; read as ${WESTERN}`);
    return WESTERN;
  }
  // Western text is next to never valid UTF-8 by chance.
  if (utf8 && [WESTERN, 'ISO-8859-1', 'ISO-8859-15'].includes(expected)) {
    warnings.push(`The text should be ${expected} but is UTF-8; read as UTF-8`);
    return 'UTF-8';
  }
  if (!utf8 && expected === 'UTF-8' && !/[^\0-\x7f\ufffd]/.test(bytes.toString())) {
    const actual = configured && configured !== 'UTF-8' ? configured : WESTERN;
    warnings.push(`The text should be UTF-8 but is not; read as ${actual}`);
    return actual;
  }
  return expected;
}

/** Decodes a whole message. This precedes splitting: a double-byte letter can contain a `|`. */
export function decodeMessage(input: Buffer, options: CharacterSetOptions): Decoded {
  const bytes = fromUtf16(input) ?? input;
  const warnings: string[] = [];
  const encoding = chooseEncoding(bytes, options, warnings);
  const marked = bytes.toString('latin1', 0, 3) === '\xef\xbb\xbf';
  const text = decodeText(marked ? bytes.subarray(3) : bytes, encoding).replaceAll('\0', '');
  const undecodable = text.indexOf('\ufffd');
  if (undecodable >= 0) {
    const line = text.slice(0, undecodable).split(/\r\n?|\n/).length;
    warnings.push(`Line ${line} has bytes that are not ${encoding}; they became U+FFFD`);
  }
  return { text, encoding, warnings };
}

/** The bytes of `\X..\` escapes are in the message's encoding, if it has a fitting one. */
export function decodeEscapedBytes(bytes: Buffer, encoding: string): string {
  const guess = isUtf8(bytes) ? 'UTF-8' : WESTERN;
  const text = decodeText(bytes, [ASCII, 'UTF-8'].includes(encoding) ? guess : encoding);
  return text.replaceAll('\0', '');
}
