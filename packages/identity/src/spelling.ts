import { foldText } from './folding.ts';

/** What people write for a letter where only ASCII will do, beside dropping its accent. */
const digraphs: Record<string, string> = { Ä: 'AE', Ö: 'OE', Ü: 'UE', Ø: 'OE', Å: 'AA', Đ: 'DJ' };

/** What a device leaves of a letter that it cannot write: one mark, or one for each byte. */
const LOST = /[?\uFFFD]/;

function spells(word: string, folded: string): boolean {
  let ends = new Set([0]);
  for (const letter of word.normalize('NFKC').toUpperCase()) {
    const forms = [foldText(letter), digraphs[letter]].filter((form) => form !== undefined);
    const after = (at: number) =>
      LOST.test(letter)
        ? [at, at + 1, at + 2]
        : forms.filter((form) => folded.startsWith(form, at)).map((form) => at + form.length);
    ends = new Set([...ends].flatMap(after));
  }
  return ends.has(folded.length);
}

/** MÜLLER, Muller, MUELLER and M?LLER are all one word with Müller. */
export function sameWord(a: string, b: string): boolean {
  const [left, right] = [foldText(a), foldText(b)];
  if (left === right) return true;
  const isPlain = (word: string) => /^[ ->@-~]*$/.test(word);
  return (!isPlain(a) && spells(a, right)) || (!isPlain(b) && spells(b, left));
}

/** The words of a name component, without punctuation and without those that are lost whole. */
export function wordsOf(component: string): string[] {
  return component
    .replace(/['’‘`´]/g, '')
    .split(/[^\p{L}\p{M}\p{N}?\uFFFD]+/u)
    .filter((word) => /[\p{L}\p{N}]/u.test(word));
}

const scripts = ['Latin', 'Han', 'Katakana', 'Hiragana', 'Hangul', 'Cyrillic', 'Greek'].map(
  (name) => new RegExp(`^\\P{L}*\\p{Script=${name}}`, 'u'),
);

/** Names in two scripts can be neither matched nor told apart. */
export function sameScript(a: string, b: string): boolean {
  const scriptOf = (text: string) =>
    /\p{L}/u.test(text) ? scripts.findIndex((script) => script.test(text)) : 0;
  return scriptOf(a) === scriptOf(b);
}
