import {
  combineDateTime,
  type DataSet,
  formatUtcOffset,
  fromInstant,
  Tag,
  toInstant,
} from '@gantry/dicom';
import type { QueryKey } from '@gantry/dicom/matching';
import { type Queryable, type Sql, sql } from '@gantry/runtime';
import { itemOf } from '../steps/stored-step.ts';
import { encodeText } from './response-text.ts';
import { worklistResponse } from './return-rules.ts';
import type { QueryScope } from './search-sql.ts';

export interface Match {
  id: number;
  start: string;
  status: string;
  modality: string;
  patient_issuer: string;
  patient_id: string;
  item: Buffer;
  patient_item: Buffer;
}

const PAGE_SIZE = 1000;

export function pageStatement(condition: Sql, after?: Match): Sql {
  return sql`
    SELECT id, start, status, modality, patient_issuer, patient_id, item, patient_item
    FROM steps
    WHERE ${condition} AND ${after ? sql`(start, id) > (${after.start}, ${after.id})` : sql`true`}
    ORDER BY start, id
    LIMIT ${PAGE_SIZE}`;
}

/** The matches by start time. No connection is held between pages, however slowly a device reads. */
export async function* matchPages(database: Queryable, condition: Sql): AsyncGenerator<Match[]> {
  for (let after: Match | undefined; ; ) {
    const page = await database.query<Match>(pageStatement(condition, after));
    yield page;
    if (page.length < PAGE_SIZE) return;
    after = page.at(-1);
  }
}

export function responseTo(
  match: Match,
  keys: readonly QueryKey[],
  identifier: DataSet,
  { site, device, stations }: QueryScope,
): DataSet {
  const { timeZone } = site.spec;
  const item = itemOf(match);
  const step = item.item(Tag.ScheduledProcedureStepSequence);
  step?.set(Tag.ScheduledProcedureStepStatus, match.status);
  if (step && !step.text(Tag.ScheduledStationAETitle)) {
    step.set(Tag.ScheduledStationAETitle, stations.of(match.modality));
  }
  const response = worklistResponse(keys, item, timeZone);
  if (identifier.has(Tag.TimezoneOffsetFromUTC)) {
    const start = combineDateTime(match.start.slice(0, 8), match.start.slice(8));
    const { offsetMinutes = 0 } = fromInstant(
      start ? toInstant(start, timeZone) : new Date(),
      timeZone,
    );
    response.set(Tag.TimezoneOffsetFromUTC, formatUtcOffset(offsetMinutes));
  }
  encodeText(response, identifier, device.characterSet);
  return response;
}
