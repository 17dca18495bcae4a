/** Letters and marks that have an ASCII spelling, but no Unicode decomposition that leads to it. */
export const asciiSpellings: Readonly<Record<string, string>> = {
  ß: 'ss',
  ẞ: 'SS',
  Æ: 'AE',
  æ: 'ae',
  Œ: 'OE',
  œ: 'oe',
  Ø: 'O',
  ø: 'o',
  Ł: 'L',
  ł: 'l',
  Đ: 'D',
  đ: 'd',
  Ð: 'D',
  ð: 'd',
  Þ: 'Th',
  þ: 'th',
  Ħ: 'H',
  ħ: 'h',
  ı: 'i',
  '‘': "'",
  '’': "'",
  '“': '"',
  '”': '"',
  '–': '-',
  '—': '-',
};

const respelled = new RegExp(`[${Object.keys(asciiSpellings).join('')}]`, 'g');

/** Accents, and the vowel points of Hebrew and Arabic. A kana's or an Indic mark is no accent. */
const accents = /[\u0300-\u036f]|[\u0591-\u05bd]|[\u05c1\u05c2]|[\u064b-\u0652]/g;

/** A wide form must not become a delimiter or a wildcard of DICOM. */
const exceptWideDelimiters = /[^＾＝＼＊？]+/g;

/** Text in upper case, without accents and width, as every search and comparison of names has it. */
export function foldText(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.toUpperCase();
  return text
    .replace(exceptWideDelimiters, (part) => part.normalize('NFKD'))
    .replace(accents, '')
    .replace(respelled, (letter) => asciiSpellings[letter] ?? letter)
    .toUpperCase()
    .normalize('NFC');
}

function joinTrimmed(parts: string[], delimiter: string): string {
  const trimmed = parts.map((part) => part.trim());
  return trimmed.slice(0, trimmed.findLastIndex(Boolean) + 1).join(delimiter);
}

/** A PN value, folded and without empty trailing components, as PS3.4 C.2.2.2.1 allows. */
export function foldName(name: string): string {
  const groups = foldText(name).split('=');
  return joinTrimmed(
    groups.map((group) => joinTrimmed(group.split('^'), '^')),
    '=',
  );
}

/** PS3.5 6.2.1: trailing delimiters do not change a name. */
export function trimName(name: string): string {
  return name
    .split('=')
    .map((group) => group.replace(/[\^ ]+$/, ''))
    .join('=')
    .replace(/=+$/, '');
}
