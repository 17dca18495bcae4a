import type { DataSet } from '../data-set/data-set.ts';
import { comparable, START_OF_DAY } from './comparable.ts';
import type { QueryKey } from './query.ts';
import { fitsWildcard } from './wildcard.ts';

/** Whether the data set meets every key. An attribute without a value meets only a universal key. */
export function matches(keys: readonly QueryKey[], candidate: DataSet, timeZone = 'UTC'): boolean {
  return keys.every((key) => matchesKey(key, candidate, timeZone));
}

function within(value: string, { from, to }: { from?: string; to?: string }): boolean {
  return (from === undefined || value >= from) && (to === undefined || value <= to);
}

function matchesKey(key: QueryKey, candidate: DataSet, timeZone: string): boolean {
  const { tag, vr, condition, itemKeys = [] } = key;
  if (condition.kind === 'universal') return true;
  if (condition.kind === 'sequence') {
    return candidate.items(tag).some((item) => matches(itemKeys, item, timeZone));
  }
  const values = candidate.strings(tag).flatMap((text) => comparable(vr, text, timeZone));
  switch (condition.kind) {
    case 'empty':
      return values.length === 0;
    case 'values':
      return values.some((value) => condition.values.includes(value));
    case 'wildcard':
      return values.some((value) => condition.patterns.some((it) => fitsWildcard(it, value)));
    case 'range':
      return values.some((value) => within(value, condition));
    case 'period': {
      const [time = START_OF_DAY] = comparable('TM', candidate.string(condition.timeTag) ?? '');
      return values.some((date) => within(date + time, condition));
    }
  }
}
