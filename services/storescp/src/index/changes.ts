import type { Queryable, Sql, Transaction } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import type { Bearing, Change } from '../filing/change.ts';
import { jsonb } from './attributes.ts';
import { JobKinds } from './job-kinds.ts';

export async function saveChange(transaction: Transaction, change: Change): Promise<void> {
  const target = 'ruling' in change ? change.ruling.studyInstanceUid : null;
  await transaction.query(sql`
    INSERT INTO changes (id, kind, made_at, study_uid, target_uid, patient_id, change)
    VALUES (
      ${change.id}, ${change.kind}, ${change.at}, ${change.studyInstanceUid}, ${target},
      ${change.patient.id}, ${jsonb(change)}::jsonb)
    ON CONFLICT (id) DO UPDATE SET change = excluded.change`);
}

/** By the database's clock, which is the same for every replica. */
export async function timeOfChange(database: Queryable): Promise<string> {
  const [row] = await database.query<{ now: Date }>(sql`SELECT clock_timestamp() AS now`);
  return (row?.now ?? new Date()).toISOString();
}

export async function changesWhere(database: Queryable, condition: Sql): Promise<Change[]> {
  const rows = await database.query<{ change: Change }>(sql`
    SELECT change FROM changes WHERE ${condition} ORDER BY made_at, key`);
  return rows.map(({ change }) => change);
}

export const findChange = async (database: Queryable, id: string) =>
  (await changesWhere(database, sql`id = ${id}`)).at(0);

export const changesOfStudy = (database: Queryable, uid: string) =>
  changesWhere(database, sql`study_uid = ${uid}`);

export const changesOfPatients = (database: Queryable, ids: readonly string[]) =>
  changesWhere(database, sql`patient_id = ANY (${ids})`);

export const legalHolds = (database: Queryable) =>
  changesWhere(database, sql`kind = 'legal-hold' AND stands`);

/** Those that have been in the bin for so many days, or are to be purged at once. */
export async function* dueDeletions(database: Queryable, days: number): AsyncGenerator<string> {
  for (let after: number | undefined = 0; after !== undefined; ) {
    const rows: { key: number; id: string }[] = await database.query(sql`
      SELECT key, id FROM changes WHERE key > ${after} AND kind = 'delete' AND stands AND NOT emptied
        AND (made_at <= now() - make_interval(days => ${days}) OR change ? 'purgedAt')
      ORDER BY key LIMIT 1000`);
    yield* rows.map(({ id }) => id);
    after = rows.at(-1)?.key;
  }
}

/** The changes that list an image, and the edits and moves of each study that it passes through. */
export async function changesBearingOn(
  database: Queryable,
  uid: string,
  receivedSha256: Buffer,
  studyUid: string,
): Promise<Bearing[]> {
  for (let studies = new Set([studyUid]); ; ) {
    const rows = await database.query<{
      change: Change;
      target: string | null;
      exact: boolean | null;
    }>(sql`
      WITH listing AS (
        SELECT change_id AS id, bool_or(received_sha256 = ${receivedSha256}) AS exact
        FROM changed_images WHERE uid = ${uid} GROUP BY 1)
      SELECT change, target_uid AS target, exact FROM changes LEFT JOIN listing USING (id)
      WHERE stands AND (
        id = ANY (ARRAY(SELECT id FROM listing))
        OR study_uid = ANY (${[...studies]}) AND kind IN ('edit', 'move'))
      ORDER BY made_at, key`);
    const reached = new Set([...studies, ...rows.flatMap(({ target }) => target ?? [])]);
    if (reached.size === studies.size)
      return rows.map(({ change, exact }) => ({
        ...change,
        lists: exact ? 'image' : exact === null ? null : 'uid',
      }));
    studies = reached;
  }
}

/** Has a change's job run, and the change count as unfinished until it has. */
export async function queueChange(
  transaction: Transaction,
  id: string,
  delaySeconds = 0,
): Promise<void> {
  await transaction.query(sql`UPDATE changes SET finished = false WHERE id = ${id}`);
  transaction.queue({ kind: JobKinds.Change, subject: id, delaySeconds });
}

/** The rejection notes that stand: those that name one of these patient IDs, or have come since a time. */
export function rejectionNotes(
  database: Queryable,
  which: { patientIds: readonly string[] } | { since: string },
) {
  const condition =
    'since' in which ? sql`made_at >= ${which.since}` : sql`patient_id = ANY (${which.patientIds})`;
  return changesWhere(
    database,
    sql`kind = 'reject' AND stands AND change ? 'note' AND ${condition}`,
  );
}

/** False if an image has come to wait for it meanwhile. */
export async function finishChange(database: Queryable, id: string): Promise<boolean> {
  const finished = await database.query(sql`
    UPDATE changes SET finished = true
    WHERE id = ${id} AND NOT EXISTS (SELECT FROM changed_images WHERE change_id = ${id} AND pending IS NOT NULL)
    RETURNING 1`);
  return finished.length > 0;
}

/** The id of a change that is still moving images into or out of one of these studies. */
export async function unfinishedChangeOf(database: Queryable, studyUids: readonly string[]) {
  const rows = await database.query<{ id: string }>(sql`
    SELECT id FROM changes c WHERE (study_uid = ANY (${studyUids}) OR target_uid = ANY (${studyUids}))
      AND EXISTS (SELECT FROM changed_images WHERE change_id = c.id AND pending IS NOT NULL) LIMIT 1`);
  return rows.at(0)?.id;
}

export interface ChangeFilter {
  id?: string;
  kind?: string;
  studyInstanceUid?: string;
  patientId?: string;
  /** Only deletions that can be undone. */
  inBin?: boolean;
  cursor?: number;
  limit: number;
}

export interface ListedChange {
  key: number;
  change: Change;
  finished: boolean;
  emptied: boolean;
  instances: number;
  waiting: number;
  /** How many of its images are in the bin, or rejected. */
  hidden: number;
  /** The destinations that have yet to take its rejection note. */
  notesWaitingFor: string[];
}

/** The newest first. */
export function listChanges(database: Queryable, filter: ChangeFilter) {
  const { id, kind, studyInstanceUid: uid, patientId, inBin, cursor, limit } = filter;
  const conditions = [
    sql`true`,
    id && sql`id = ${id}`,
    kind && sql`kind = ${kind}`,
    uid && sql`${uid} IN (study_uid, target_uid)`,
    patientId && sql`patient_id = ${patientId}`,
    inBin && sql`kind = 'delete' AND stands AND NOT emptied`,
    cursor && sql`key < ${cursor}`,
  ];
  return database.query<ListedChange>(sql`
    SELECT key, change, finished, emptied, counts.*,
      ARRAY(SELECT DISTINCT destination FROM outgoing_notes WHERE change_id = c.id) AS "notesWaitingFor"
    FROM (SELECT * FROM changes WHERE ${sql.join(conditions.filter(Boolean), ' AND ')} ORDER BY key DESC LIMIT ${limit}) c,
    LATERAL (
      SELECT count(*) AS instances, count(pending) AS waiting,
        count(*) FILTER (WHERE c.stands AND EXISTS (
          SELECT FROM quarantine q WHERE q.uid = i.uid
            AND q.reason = CASE c.kind WHEN 'delete' THEN 'deleted' WHEN 'reject' THEN 'rejected' END)) AS hidden
      FROM changed_images i WHERE change_id = c.id) counts
    ORDER BY key DESC`);
}
