import { createHash } from 'node:crypto';
import { foldText } from '@gantry/identity';

/** A B-tree entry holds 2,700 bytes. */
export const INDEXED_LENGTH = 400;

/** As a string search compares. A final sigma must not hide a word from its own beginning. */
export const fold = (text: string) => foldText(text).toLowerCase().replaceAll('ς', 'σ');

/** A code or a URI as the index holds it: a long one ends in its hash. */
export function indexKey(text: string): string {
  if (text.length <= INDEXED_LENGTH) return text;
  return text.slice(0, INDEXED_LENGTH) + createHash('sha256').update(text).digest('hex');
}

const SOUNDEX_DIGITS = '01230120022455012623010202';

/** American Soundex. A name with no Latin letters stands for itself. */
export function soundex(name: string): string {
  const letters = fold(name).replace(/[^a-z]/g, '');
  if (!letters) return indexKey(fold(name));
  const digits = letters
    .replace(/(?!^)[hw]/g, '')
    .replace(/./g, (letter) => SOUNDEX_DIGITS.charAt(letter.charCodeAt(0) - 97))
    .replace(/(.)\1+/g, '$1');
  return `${letters[0]}${digits.slice(1).replaceAll('0', '')}000`.slice(0, 4);
}
