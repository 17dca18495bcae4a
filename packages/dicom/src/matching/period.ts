import { keywordOf } from '../dictionary/lookup.ts';
import { parseTag } from '../dictionary/tags.ts';
import { parseDateTime } from '../values/date-time.ts';
import { dateTimeAt, END_OF_DAY, START_OF_DAY } from './comparable.ts';
import { type QueryKey, UNIVERSAL } from './query.ts';

export interface Clock {
  timeZone: string;
  /** The query's Timezone Offset From UTC. */
  offsetMinutes: number | undefined;
}

/**
 * Joins each date key with its time key into one continuous period (PS3.4 C.2.2.2.5): 5 to 7 July
 * and 10:00 to 18:00 mean from the morning of the 5th until the evening of the 7th.
 */
export function joinPeriods(keys: QueryKey[], isRange: (tag: number) => boolean, clock: Clock) {
  for (const date of keys) {
    if (date.vr !== 'DA' || date.condition.kind !== 'range') continue;
    const timeTag = parseTag(keywordOf(date.tag)?.replace('Date', 'Time') ?? '');
    const time = keys.find((key) => key.tag === timeTag && key.vr === 'TM');
    if (time?.condition.kind !== 'range') continue;
    // One time on several days is that time on each of them.
    if (date.condition.from !== date.condition.to && !isRange(time.tag)) continue;
    const { from, to } = date.condition;
    date.condition = {
      kind: 'period',
      timeTag: time.tag,
      from: from && onSiteClock(from + (time.condition.from ?? START_OF_DAY), clock),
      to: to && onSiteClock(to + (time.condition.to ?? END_OF_DAY), clock),
    };
    time.condition = UNIVERSAL;
  }
}

function onSiteClock(moment: string, { offsetMinutes, timeZone }: Clock): string {
  const value = parseDateTime(moment);
  return value ? dateTimeAt({ ...value, offsetMinutes }, 'start', timeZone) : moment;
}
