import { asciiSpellings } from '@gantry/identity/folding';

const spellings: Record<string, string> = { ...asciiSpellings, µ: 'u', '×': 'x', '€': 'EUR' };

/** The nearest ASCII spelling of a character, or `?`. It never yields a delimiter. */
export function transliterate(character: string): string {
  const bare = character.normalize('NFKD').replace(/\p{M}/gu, '');
  const spelled = spellings[character] ?? spellings[bare] ?? bare;
  return /^[ -~]*$/.test(spelled) && !/[\\^=*]/.test(spelled) ? spelled : '?';
}
