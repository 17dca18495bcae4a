// What the archive has told the other services.

import type { EventPayloads } from '@gantry/runtime';
import {
  ANY_STATE,
  encodeEvent,
  holdingIn,
  type Page,
  type Queryable,
  sql,
  type Transaction,
} from '@gantry/runtime';
import { JobKinds } from './job-kinds.ts';

export function noteAnnounced(transaction: Transaction, seriesKey: number, version: number): void {
  transaction.defer(sql`
    UPDATE series SET announced_version = ${version}, announced_at = now() WHERE key = ${seriesKey}`);
}

/** They stay as they are until the commit. */
export function nextAnnounced(transaction: Transaction, { after, limit, since }: Page) {
  return transaction.query<{ key: number; version: number }>(sql`
    SELECT key, announced_version AS version FROM series
    WHERE key > ${Number(after)} AND announced_at >= ${since} ORDER BY key LIMIT ${limit} FOR SHARE`);
}

export interface WithdrawalEvent {
  version: number;
  type: 'SeriesStored' | 'ReportStored';
  patientId: string;
  payload: Uint8Array;
}

/** Publishes the event of a series or a report that has left the index, and keeps it for a republish. */
export function publishWithdrawal<Type extends WithdrawalEvent['type']>(
  transaction: Transaction,
  type: Type,
  { uid, patientId }: { uid: string; patientId: string },
  event: EventPayloads[Type],
): void {
  transaction.publish(type, patientId, event);
  transaction.defer(sql`
    INSERT INTO withdrawal_events (version, type, patient_id, payload, uid)
    VALUES (${event.version}, ${type}, ${patientId}, ${Buffer.from(encodeEvent(type, event))}, ${uid})`);
}

export function nextWithdrawalEvents(database: Queryable, { after, limit, since }: Page) {
  return database.query<WithdrawalEvent>(sql`
    SELECT version, type, patient_id AS "patientId", payload FROM withdrawal_events
    WHERE version > ${Number(after)} AND announced_at >= ${since} ORDER BY version LIMIT ${limit}`);
}

/** Each study's patient and number of instances, once all of it has been announced. */
export const heldStudies = holdingIn(sql`
  SELECT st.uid AS key, CASE
    WHEN EXISTS (
      SELECT FROM series se JOIN jobs ON kind = ${JobKinds.Announce} AND subject = se.uid WHERE se.study_key = st.key)
    THEN ${ANY_STATE}
    ELSE (SELECT count(*) FROM series se JOIN instances i ON i.series_key = se.key WHERE se.study_key = st.key)
      || ' of Patient/' || (SELECT fhir_id FROM patients WHERE key = st.patient_key) END AS state
  FROM studies st`);
