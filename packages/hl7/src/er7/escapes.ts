import type { Delimiters } from './delimiters.ts';

export interface Syntax {
  delimiters: Delimiters;
  /** Turns the bytes of hexadecimal escapes into text. */
  decodeBytes(bytes: Buffer): string;
}

const delimiterEscapes = [
  ['F', 'field'],
  ['S', 'component'],
  ['R', 'repetition'],
  ['E', 'escape'],
  ['T', 'subcomponent'],
  ['P', 'truncation'],
] as const;

/** What an escape sequence of HL7 chapter 2.7 stands for; nothing if it is not one. */
function meaningOf(sequence: string, delimiters: Delimiters): string | Buffer | undefined {
  const delimiter = delimiterEscapes.find(([letter]) => letter === sequence);
  if (delimiter) return delimiters[delimiter[1]] || undefined;
  if (/^X([\da-fA-F]{2})+$/.test(sequence)) return Buffer.from(sequence.slice(1), 'hex');
  if (/^\.(br|ce|sp ?\d*)$/.test(sequence)) return '\n';
  if (/^\.sk ?\d*$/.test(sequence)) return ' ';
  if (/^(H|N|\.fi|\.nf|\.(in|ti) ?[+-]?\d*)$/.test(sequence)) return '';
  return undefined;
}

/** Unescapes one value, after all splitting. An unknown escape or a bare `\` stays as text. */
export function unescapeText(raw: string, { delimiters, decodeBytes }: Syntax): string {
  const mark = delimiters.escape;
  if (!mark || !raw.includes(mark)) return raw;
  const pieces = raw.split(mark);
  let text = pieces[0] ?? '';
  // One character may span several adjacent hexadecimal escapes.
  let bytes: Buffer[] = [];
  const append = (piece: string) => {
    if (bytes.length > 0) text += decodeBytes(Buffer.concat(bytes));
    bytes = [];
    text += piece;
  };
  for (let index = 1; index < pieces.length; index++) {
    const piece = pieces[index] ?? '';
    const meaning = index + 1 < pieces.length ? meaningOf(piece, delimiters) : undefined;
    if (meaning === undefined) {
      append(mark + piece);
      continue;
    }
    if (typeof meaning === 'string') append(meaning);
    else bytes.push(meaning);
    const following = pieces[++index];
    if (following) append(following);
  }
  append('');
  return text;
}

/** Makes any text one value: it can end no component, field, segment or MLLP frame. */
export function escapeText(text: string, delimiters: Delimiters): string {
  if (/^[A-Za-z\d]*$/.test(text)) return text;
  const mark = delimiters.escape;
  const escaped = (sequence: string) => (mark ? mark + sequence + mark : ' ');
  if (text === '""') return escaped('X2222');
  return text.replace(/[^\p{L}\p{N} ]/gu, (character) => {
    const delimiter = delimiterEscapes.find(([, name]) => delimiters[name] === character);
    if (delimiter) return escaped(delimiter[0]);
    if (character >= ' ') return character;
    return escaped(`X${Buffer.from(character).toString('hex').toUpperCase()}`);
  });
}
