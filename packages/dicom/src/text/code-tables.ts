// The tables come from Node's ICU decoders, and are inverted on first use. A conversion library
// would cost every command more start-up time than the command itself takes.

/** A graphic set that an ISO 2022 escape sequence designates (PS3.3 tables C.12-2 to C.12-4). */
export interface GraphicSet {
  /** The bytes after ESC. */
  readonly escape: string;
  /** G0 uses bytes below 0x80, G1 those above. */
  readonly register: 0 | 1;
  readonly width: 1 | 2;
  decode(bytes: Buffer): string;
  codeOf(character: string): number | undefined;
}

export function lazy<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

export function decoderFor(label: string): (bytes: Uint8Array) => string {
  const decoder = lazy(() => new TextDecoder(label, { ignoreBOM: true }));
  return (bytes) => decoder().decode(bytes);
}

export function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

export function pairs(leads: number[], trails: number[]): number[] {
  return leads.flatMap((lead) => trails.map((trail) => lead * 256 + trail));
}

export function bytesOfCode(code: number): number[] {
  return code < 256 ? [code] : [...bytesOfCode(Math.floor(code / 256)), code % 256];
}

export function invert(codes: number[], decode: (bytes: Buffer) => string): Map<string, number> {
  const table = new Map<string, number>();
  for (const code of codes) {
    const character = decode(Buffer.from(bytesOfCode(code)));
    if (character.length === 1 && character !== '\ufffd' && !table.has(character)) {
      table.set(character, code);
    }
  }
  return table;
}

function graphicSet(
  designation: string,
  register: 0 | 1,
  width: 1 | 2,
  decode: (bytes: Buffer) => string,
): GraphicSet {
  const table = lazy(() => {
    if (width === 1) return invert(register ? range(0xa0, 0xff) : range(0, 0x7f), decode);
    const bytes = register ? range(0xa1, 0xfe) : range(0x21, 0x7e);
    return invert(pairs(bytes, bytes), decode);
  });
  const codeOf = (character: string) => table().get(character);
  return { escape: designation, register, width, decode, codeOf };
}

const latin1 = (bytes: Buffer) => bytes.toString('latin1');
const eucJp = decoderFor('euc-jp');
const upperHalf = (designation: string, label: string) =>
  graphicSet(designation, 1, 1, decoderFor(label));

const katakana = (bytes: Buffer) =>
  Array.from(bytes, (byte) =>
    byte >= 0xa1 && byte <= 0xdf ? String.fromCharCode(0xff61 + byte - 0xa1) : '\ufffd',
  ).join('');

const jisX0208 = (bytes: Buffer) => eucJp(bytes.map((byte) => byte | 0x80));

const jisX0212 = (bytes: Buffer) =>
  eucJp(
    Buffer.from([...bytes].flatMap((byte, at) => (at % 2 ? byte | 0x80 : [0x8f, byte | 0x80]))),
  );

export const ascii = graphicSet('(B', 0, 1, latin1);
/** Read as ASCII: its yen sign at 0x5C is the value delimiter. */
const romaji = graphicSet('(J', 0, 1, latin1);
export const westernEuropean = graphicSet('-A', 1, 1, latin1);

/** The sets of each ISO-IR registration number. */
export const registrations = new Map<string, GraphicSet[]>([
  ['6', [ascii]],
  ['100', [ascii, westernEuropean]],
  ['101', [ascii, upperHalf('-B', 'iso-8859-2')]],
  ['109', [ascii, upperHalf('-C', 'iso-8859-3')]],
  ['110', [ascii, upperHalf('-D', 'iso-8859-4')]],
  ['144', [ascii, upperHalf('-L', 'iso-8859-5')]],
  ['127', [ascii, upperHalf('-G', 'iso-8859-6')]],
  ['126', [ascii, upperHalf('-F', 'iso-8859-7')]],
  ['138', [ascii, upperHalf('-H', 'iso-8859-8')]],
  ['148', [ascii, upperHalf('-M', 'iso-8859-9')]],
  ['203', [ascii, upperHalf('-b', 'iso-8859-15')]],
  ['166', [ascii, upperHalf('-T', 'windows-874')]],
  ['13', [romaji, graphicSet(')I', 1, 1, katakana)]],
  ['87', [graphicSet('$B', 0, 2, jisX0208)]],
  ['159', [graphicSet('$(D', 0, 2, jisX0212)]],
  ['149', [graphicSet('$)C', 1, 2, decoderFor('euc-kr'))]],
  ['58', [graphicSet('$)A', 1, 2, decoderFor('gbk'))]],
]);
