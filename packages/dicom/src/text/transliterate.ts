const spellings: Record<string, string> = {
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
  µ: 'u',
  '‘': "'",
  '’': "'",
  '“': '"',
  '”': '"',
  '–': '-',
  '—': '-',
  '×': 'x',
  '€': 'EUR',
};

/** The nearest ASCII spelling of a character, or `?`. It never yields a delimiter. */
export function transliterate(character: string): string {
  const bare = character.normalize('NFKD').replace(/\p{M}/gu, '');
  const spelled = spellings[character] ?? spellings[bare] ?? bare;
  return /^[ -~]*$/.test(spelled) && !/[\\^=*]/.test(spelled) ? spelled : '?';
}
