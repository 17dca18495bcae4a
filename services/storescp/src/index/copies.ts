// Who has been sent which series, and what they have been told to reject.

import type { Queryable, Transaction } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import type { Recall } from '../filing/recalled-copy.ts';
import { JobKinds } from './job-kinds.ts';
import { placedInstances } from './stored-object.ts';

/** A destination. One that gets de-identified copies of a project is another than one that does not. */
export interface Recipient {
  destination: string;
  /** Empty for none. */
  project: string;
}

/** Before they are sent, so that no rejection can miss one. Returns the keys of those that are still wanted. */
export async function noteCopies(
  database: Queryable,
  forwards: readonly { forwardKey: number; project: string }[],
): Promise<Set<number>> {
  const given = forwards.map(({ forwardKey: key, project }) => ({ key, project }));
  const rows = await database.query<{ key: number }>(sql`
    WITH wanted AS (
      SELECT f.key, st.uid AS study_uid, se.uid AS series_uid, f.destination, given.project
      FROM ${placedInstances} JOIN forwards f ON f.instance_key = i.key
        JOIN jsonb_to_recordset(${sql.json(given)}) AS given (key bigint, project text) ON given.key = f.key
      FOR SHARE OF f
    ), noted AS (
      INSERT INTO copies SELECT DISTINCT study_uid, series_uid, destination, project FROM wanted
      ON CONFLICT DO NOTHING)
    SELECT key FROM wanted`);
  return new Set(rows.map(({ key }) => key));
}

export function recipientsOf(database: Queryable, studyUid: string, seriesUid: string) {
  return database.query<Recipient>(sql`
    SELECT destination, project FROM copies WHERE study_uid = ${studyUid} AND series_uid = ${seriesUid}`);
}

export async function recallsOf(
  database: Queryable,
  { destination, project }: Recipient,
  uids: readonly string[],
): Promise<Map<string, Recall>> {
  const rows = await database.query<Recall & { uid: string }>(sql`
    SELECT uid, times, moved FROM recalls
    WHERE uid = ANY (${uids}) AND destination = ${destination} AND project = ${project}`);
  return new Map(rows.map((row) => [row.uid, row]));
}

export async function addRecalls(
  database: Queryable,
  { destination, project }: Recipient,
  uids: readonly string[],
  moved: boolean,
): Promise<void> {
  await database.query(sql`
    INSERT INTO recalls AS old (uid, destination, project, moved)
    SELECT unnest(${uids}::text[]), ${destination}, ${project}, ${moved}
    ON CONFLICT (uid, destination, project) DO UPDATE SET times = old.times + 1, moved = old.moved OR excluded.moved`);
}

export async function queueNote(
  transaction: Transaction,
  changeId: string,
  to: Recipient,
  dataSet: Buffer,
) {
  await transaction.query(sql`
    INSERT INTO outgoing_notes (change_id, destination, project, data_set)
    VALUES (${changeId}, ${to.destination}, ${to.project}, ${dataSet})`);
  transaction.queue({ kind: JobKinds.SendNote, subject: changeId, destination: to.destination });
}

export function outgoingNotes(database: Queryable, changeId: string, destination: string) {
  return database.query<{ key: number; project: string; dataSet: Buffer }>(sql`
    SELECT key, project, data_set AS "dataSet" FROM outgoing_notes
    WHERE change_id = ${changeId} AND destination = ${destination} ORDER BY key`);
}

export async function forgetNote(database: Queryable, key: number): Promise<void> {
  await database.query(sql`DELETE FROM outgoing_notes WHERE key = ${key}`);
}
