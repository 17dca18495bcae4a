import { foldName } from '@gantry/identity/folding';
import { keywordOf } from '../dictionary/lookup.ts';
import { formatTag } from '../dictionary/tags.ts';
import type { Vr } from '../dictionary/vr.ts';
import { comparable, isNumeric, isTemporal, momentAt } from './comparable.ts';
import { type Condition, QueryError, UNIVERSAL } from './query.ts';

/** PS3.4 C.2.2.2.4. */
const WILDCARD_VRS: readonly Vr[] = ['AE', 'CS', 'LO', 'LT', 'PN', 'SH', 'ST', 'UC', 'UR', 'UT'];
const MAX_VALUE_LENGTH = 10_240;
const MAX_COMMENT_LENGTH = 64;

export function malformed(tag: number, problem: string): QueryError {
  const named = `${keywordOf(tag) ?? formatTag(tag)} ${problem}`;
  const fits = named.length <= MAX_COMMENT_LENGTH;
  return new QueryError(tag, fits ? named : `${formatTag(tag)} ${problem}`);
}

const onlyStars = (text: string): boolean => /^\*+$/.test(text);

/** The condition of one key that is not a sequence, from its values. */
export function parseCondition(
  tag: number,
  vr: Vr,
  given: readonly string[],
  timeZone = 'UTC',
): Condition {
  const values = given.filter(Boolean);
  if (values.length === 0 || values.some(onlyStars)) return UNIVERSAL;
  if (values.length === 1 && values[0] === '""') return { kind: 'empty' };
  if (values.some((value) => value.includes('\0'))) throw malformed(tag, 'holds a NUL character');
  if (values.some((value) => value.length > MAX_VALUE_LENGTH)) {
    throw malformed(tag, `exceeds ${MAX_VALUE_LENGTH} characters`);
  }
  if (isTemporal(vr)) return parseRange(tag, vr, values, timeZone);
  const texts = values.flatMap((value) =>
    vr === 'PN' ? namePatterns(value) : comparable(vr, value),
  );
  if (isNumeric(vr) && texts.length < values.length) throw malformed(tag, 'is not a number');
  if (texts.some(onlyStars)) return UNIVERSAL;
  if (!texts.some((text) => /[*?]/.test(text))) return { kind: 'values', values: texts };
  if (!WILDCARD_VRS.includes(vr)) throw malformed(tag, 'takes no wildcard');
  return { kind: 'wildcard', patterns: texts };
}

/** Consoles pad a name with wild components: `DOE^*^*` must find a plain `DOE` too. */
function namePatterns(name: string): string[] {
  const groups = foldName(name).split('=');
  let pattern = groups.map((group) => group || '*').join('=');
  const patterns = [pattern];
  for (let left = 4; left > 0 && pattern.endsWith('^*'); left--) {
    pattern = pattern.slice(0, -2);
    patterns.push(pattern || '*');
  }
  return patterns;
}

function parseRange(tag: number, vr: Vr, values: string[], timeZone: string): Condition {
  const [text = ''] = values;
  if (values.length > 1) throw malformed(tag, 'takes one value or range');
  if (text === '-') return UNIVERSAL;
  // A DT value may hold a hyphen of its own, in a negative offset, so it is tried whole first.
  const splits = [[text, text]];
  for (let at = text.indexOf('-'); at >= 0 && splits.length < 4; at = text.indexOf('-', at + 1)) {
    splits.push([text.slice(0, at).trim(), text.slice(at + 1).trim()]);
  }
  for (const [first = '', last = ''] of splits) {
    const from = momentAt(vr, first, 'start', timeZone);
    const to = momentAt(vr, last, 'end', timeZone);
    if ((from || !first) && (to || !last)) return { kind: 'range', from, to };
  }
  throw malformed(tag, `is not a ${vr === 'TM' ? 'time' : 'date'} or range`);
}
