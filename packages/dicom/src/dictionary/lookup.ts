import { privateTable } from '../../generated/private.ts';
import { kinds, repeatingTags, standardTable } from '../../generated/standard.ts';
import {
  elementOf,
  formatTag,
  groupOf,
  isGroupLength,
  isPrivate,
  isPrivateCreator,
  tagToHex,
} from './tags.ts';
import { isVr, type Vr } from './vr.ts';

export interface DictionaryEntry {
  readonly keyword: string;
  /** The VR to assume when nothing else decides. */
  readonly vr: Vr;
  /** Every VR that the standard allows, such as US and SS. */
  readonly vrs: readonly Vr[];
  readonly vm: string;
  readonly retired: boolean;
}

const ambiguous: Record<string, [Vr, ...Vr[]]> = {
  xs: ['US', 'SS'],
  ox: ['OW', 'OB'],
  px: ['OW', 'OB'],
  lt: ['OW', 'US', 'SS'],
  up: ['UL'],
};

function entry(keyword: string, code: string, vm: string, retired = false): DictionaryEntry {
  const vrs: [Vr, ...Vr[]] = isVr(code) ? [code] : (ambiguous[code] ?? ['UN']);
  return { keyword, vr: vrs[0], vrs, vm, retired };
}

const groupLength = entry('GenericGroupLength', 'UL', '1');
const privateGroupLength = entry('PrivateGroupLength', 'UL', '1');
const privateCreator = entry('PrivateCreator', 'LO', '1');

const entries = new Map<number, DictionaryEntry>();

/** Bisects the table, which is `;`, the tag in hexadecimal, the keyword, `,` and the kind. */
function searchTable(tag: number): DictionaryEntry | undefined {
  const wanted = tagToHex(tag);
  for (let low = 0, high = standardTable.length - 1; low < high; ) {
    const start = standardTable.lastIndexOf(';', (low + high) >>> 1);
    const end = standardTable.indexOf(';', start + 1);
    const found = standardTable.slice(start + 1, start + 9);
    if (found === wanted) {
      const [keyword = '', index] = standardTable.slice(start + 9, end).split(',');
      const kind = kinds[Number(index)];
      return kind && entry(keyword, ...kind);
    }
    if (found < wanted) low = end;
    else high = start;
  }
  return undefined;
}

function standardEntry(tag: number): DictionaryEntry | undefined {
  const known = entries.get(tag);
  if (known) return known;
  const found = searchTable(tag);
  if (found) entries.set(tag, found);
  return found;
}

/** Overlays (60xx), curves (50xx), variable pixel data (7Fxx) and (0020,31xx). */
function repeatingEntry(tag: number): DictionaryEntry | undefined {
  const base = (groupOf(tag) === 0x0020 ? tag & 0xffffff00 : tag & 0xff00ffff) >>> 0;
  return repeatingTags.includes(base) ? standardEntry(base) : undefined;
}

let latest = { creator: '', lines: '' };

/** The part of the private table with all lines of a creator, whose elements come in a row. */
function linesOf(creator: string): string {
  if (creator === latest.creator) return latest.lines;
  const prefix = `\n${creator}\t`;
  const start = privateTable.indexOf(prefix);
  let end = start;
  for (let at = start; at >= 0; at = privateTable.indexOf(prefix, end)) {
    end = privateTable.indexOf('\n', at + 1);
  }
  latest = { creator, lines: start < 0 ? '' : privateTable.slice(start, end + 1) };
  return latest.lines;
}

function privateEntry(tag: number, creator: string): DictionaryEntry | undefined {
  const table = linesOf(creator);
  const hex = tagToHex(tag);
  for (const place of [hex.slice(6), hex.slice(4)]) {
    const prefix = `\n${creator}\t${place}\t`;
    for (let at = table.indexOf(prefix); at >= 0; at = table.indexOf(prefix, at)) {
      at += prefix.length;
      const line = table.slice(at, table.indexOf('\n', at));
      const [first = '', last = '', vr = '', vm = '', keyword = ''] = line.split('\t');
      const group = groupOf(tag);
      if (group >= Number.parseInt(first, 16) && group <= Number.parseInt(last, 16)) {
        return entry(keyword, vr, vm);
      }
    }
  }
  return undefined;
}

/** What the dictionary knows of a tag. A private element is found only with its creator. */
export function lookupTag(tag: number, creator?: string): DictionaryEntry | undefined {
  if (!isPrivate(tag)) {
    return standardEntry(tag) ?? (isGroupLength(tag) ? groupLength : repeatingEntry(tag));
  }
  if (isGroupLength(tag)) return privateGroupLength;
  if (isPrivateCreator(tag)) return privateCreator;
  return creator && elementOf(tag) >= 0x1000 ? privateEntry(tag, creator) : undefined;
}

/** The dictionary's VR, or UN. */
export const vrOf = (tag: number): Vr => lookupTag(tag)?.vr ?? 'UN';

export const keywordOf = (tag: number): string | undefined => lookupTag(tag)?.keyword;

/** `(0010,0010) PatientName`, for messages. */
export function describeTag(tag: number): string {
  const keyword = keywordOf(tag);
  return keyword ? `${formatTag(tag)} ${keyword}` : formatTag(tag);
}
