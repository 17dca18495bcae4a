import iconv from 'iconv-lite';

/** HL7 table 0211, and the names that senders use instead, as IANA encodings. */
const encodings: Record<string, string> = {
  ASCII: 'US-ASCII',
  USASCII: 'US-ASCII',
  ISOIR6: 'US-ASCII',
  UNICODE: 'UTF-8',
  UNICODEUTF8: 'UTF-8',
  UTF8: 'UTF-8',
  LATIN1: 'ISO-8859-1',
  ISOIR100: 'ISO-8859-1',
  ISOIR192: 'UTF-8',
  ISOIR14: 'Shift_JIS',
  SHIFTJIS: 'Shift_JIS',
  ISOIR87: 'ISO-2022-JP',
  ISO2022JP: 'ISO-2022-JP',
  EUCJP: 'EUC-JP',
  KSX1001: 'EUC-KR',
  EUCKR: 'EUC-KR',
  GB180302000: 'GB18030',
  GB18030: 'GB18030',
  GBK: 'GB18030',
  BIG5: 'Big5',
};

/** The encoding that an MSH-18 value or a configured name stands for, if it is supported. */
export function encodingNamed(name: string): string | undefined {
  const key = name.toUpperCase().replace(/[^A-Z\d]/g, '');
  const iso = /^(?:ISO)?8859([1-9]|15)$/.exec(key);
  if (iso) return `ISO-8859-${iso[1]}`;
  const windows = /^(?:WINDOWS|CP)(125[0-8])$/.exec(key);
  return windows ? `windows-${windows[1]}` : encodings[key];
}

/** Senders that declare Latin-1 send Windows-1252, which has letters where it has controls. */
const widened = (encoding: string) => (encoding === 'ISO-8859-1' ? 'windows-1252' : encoding);

export function decodeText(bytes: Buffer, encoding: string): string {
  if (encoding === 'UTF-8') return bytes.toString('utf8');
  const wide = widened(encoding);
  return iconv.encodingExists(wide)
    ? iconv.decode(bytes, wide)
    : new TextDecoder(encoding).decode(bytes);
}

/** The bytes of a text, or nothing if the encoding cannot hold all of it. */
export function encodeText(text: string, encoding: string): Buffer | undefined {
  if (encoding === 'UTF-8' || Buffer.byteLength(text) === text.length) return Buffer.from(text);
  const wide = widened(encoding);
  if (!iconv.encodingExists(wide)) return undefined;
  const bytes = iconv.encode(text, wide);
  return iconv.decode(bytes, wide) === text ? bytes : undefined;
}
