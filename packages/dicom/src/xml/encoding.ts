import { convertCharacterSet } from '../data-set/convert-text.ts';
import type { DataSet } from '../data-set/data-set.ts';
import { Tag } from '../dictionary/tags.ts';
import { characterSetOf, UTF8 } from '../text/character-set.ts';

/** The character sets that XML and HTML know by another name. */
const LABELS = new Map([
  ['', ''],
  ['ISO_IR 192', 'UTF-8'],
  ['ISO_IR 100', 'ISO-8859-1'],
  ['ISO_IR 101', 'ISO-8859-2'],
  ['ISO_IR 109', 'ISO-8859-3'],
  ['ISO_IR 110', 'ISO-8859-4'],
  ['ISO_IR 144', 'ISO-8859-5'],
  ['ISO_IR 127', 'ISO-8859-6'],
  ['ISO_IR 126', 'ISO-8859-7'],
  ['ISO_IR 138', 'ISO-8859-8'],
  ['ISO_IR 148', 'ISO-8859-9'],
  ['ISO_IR 166', 'TIS-620'],
  ['GB18030', 'GB18030'],
  ['GBK', 'GBK'],
]);

export interface MarkupEncoding {
  /** Empty when the data set declares no character set. */
  label: string;
  encode(markup: string): Buffer;
}

/**
 * The encoding for XML or HTML made from a data set: its own character set where that has an
 * equivalent. Otherwise, and when items differ in theirs, the data set is converted to UTF-8.
 */
export function adoptMarkupEncoding(dataSet: DataSet): MarkupEncoding {
  const termOf = (owner: DataSet) => characterSetOf(owner.strings(Tag.SpecificCharacterSet)).term;
  const mixed = [...dataSet.walk()].some(([{ tag }, owner]) => {
    return tag === Tag.SpecificCharacterSet && termOf(owner) !== termOf(dataSet);
  });
  if (mixed || !LABELS.has(termOf(dataSet))) convertCharacterSet(dataSet, UTF8.term);
  const term = termOf(dataSet);
  const target = term ? characterSetOf(term) : UTF8;
  return {
    label: LABELS.get(term) ?? '',
    encode(markup) {
      const spelled = markup.replace(/[^\0-\x7f]/gu, (character) => {
        return target.canEncode(character) ? character : `&#${character.codePointAt(0)};`;
      });
      return target.encode(spelled, 'UT');
    },
  };
}
