import type { Identity } from '@gantry/identity';
import type { Queryable, Transaction } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import { holdReasons } from '../filing/hold-reasons.ts';
import { jsonb } from './attributes.ts';
import { JobKinds } from './job-kinds.ts';
import { placedInstances } from './stored-object.ts';

/** It is stored as JSON: add fields, change none. */
export interface PullRequest {
  from: string;
  by: 'Move' | 'Get';
  /** ISO dates; both belong to the range. */
  since: string;
  until: string;
  modalities: string[];
  imagesPerSecond?: number | undefined;
  /** Such as 22:00-06:00, on the site's clock. */
  hours?: string | undefined;
  /** For the priors of an order. */
  priors?: { rule: string; patient: Identity; maxStudies: number; except: string[] };
}

export interface Pull {
  id: string;
  request: PullRequest;
  listedUntil: string | null;
}

export interface Counts {
  /** What the other archive says that the study has. */
  there: number;
  stored: number;
  quarantined: number;
  /** Rejected or in the bin. */
  hidden: number;
  missing: number;
}

export interface PulledStudy {
  studyInstanceUid: string;
  date: string;
  state: 'waiting' | 'complete' | 'incomplete';
  attempts: number;
  counts: Partial<Counts> | null;
  error: string;
}

/** One that is known goes on, with the new limits. One that has finished compares everything again. */
export async function startPull(
  transaction: Transaction,
  id: string,
  request: PullRequest,
): Promise<void> {
  await transaction.query(sql`
    WITH again AS (
      UPDATE pulled_studies SET state = 'waiting', attempts = 0, error = ''
      WHERE pull_id = ${id} AND EXISTS (SELECT FROM pulls WHERE id = ${id} AND finished_at IS NOT NULL))
    INSERT INTO pulls AS old (id, request) VALUES (${id}, ${sql.json(request)})
    ON CONFLICT (id) DO UPDATE SET request = excluded.request, finished_at = NULL,
      listed_until = CASE WHEN old.finished_at IS NULL THEN old.listed_until END,
      unlisted_days = CASE WHEN old.finished_at IS NULL THEN old.unlisted_days ELSE '{}' END`);
  transaction.queue({
    kind: request.priors ? JobKinds.Prefetch : JobKinds.Pull,
    subject: id,
    reschedule: true,
  });
}

export async function findPull(database: Queryable, id: string): Promise<Pull | undefined> {
  return (
    await database.query<Pull>(
      sql`SELECT id, request, listed_until AS "listedUntil" FROM pulls WHERE id = ${id}`,
    )
  ).at(0);
}

export async function forgetPull(database: Queryable, id: string): Promise<boolean> {
  return (await database.query(sql`DELETE FROM pulls WHERE id = ${id} RETURNING 1`)).length > 0;
}

export async function forgetOldPrefetches(database: Queryable): Promise<void> {
  await database.query(
    sql`DELETE FROM pulls WHERE request ? 'priors' AND started_at < now() - interval '31 days'`,
  );
}

/** `isWhole`: the other archive has listed all studies up to that day. */
export async function noteListed(
  database: Queryable,
  id: string,
  day: string,
  studies: readonly { uid: string; date: string; instances: number | undefined }[],
  isWhole: boolean,
) {
  await database.query(sql`
    WITH listed AS (
      UPDATE pulls SET listed_until = ${day},
        unlisted_days = CASE WHEN ${isWhole} THEN unlisted_days ELSE unlisted_days || ${day}::date END
      WHERE id = ${id} RETURNING id)
    INSERT INTO pulled_studies (pull_id, uid, date, counts)
    SELECT DISTINCT ON (uid) id, uid, date, jsonb_build_object('there', instances)
    FROM listed, jsonb_to_recordset(${jsonb(studies)}::jsonb) AS found (uid text, date text, instances integer)
    ON CONFLICT (pull_id, uid) DO UPDATE SET counts = excluded.counts`);
}

const studyColumns = sql`uid AS "studyInstanceUid", date, state, attempts, counts, error`;

/** Those that have failed least come first, so that no study holds up the rest. */
export async function nextToPull(
  database: Queryable,
  id: string,
): Promise<PulledStudy | undefined> {
  const rows = await database.query<PulledStudy>(sql`
    SELECT ${studyColumns} FROM pulled_studies WHERE pull_id = ${id} AND state = 'waiting' ORDER BY attempts, date LIMIT 1`);
  return rows.at(0);
}

export async function savePulled(
  database: Queryable,
  id: string,
  study: PulledStudy,
): Promise<void> {
  await database.query(sql`
    UPDATE pulled_studies SET state = ${study.state}, attempts = ${study.attempts}, counts = ${sql.json(study.counts)}, error = ${study.error}
    WHERE pull_id = ${id} AND uid = ${study.studyInstanceUid}`);
}

export async function finishPull(database: Queryable, id: string): Promise<void> {
  await database.query(sql`UPDATE pulls SET finished_at = now() WHERE id = ${id}`);
}

/** What has become of each of these images that came with this study's UID. One that another study has is not among them. */
export async function whereImagesAre(
  database: Queryable,
  studyUid: string,
  uids: readonly string[],
) {
  const rows = await database.query<{
    uid: string;
    place: 'stored' | 'quarantined' | 'hidden';
  }>(sql`
    SELECT uid, CASE WHEN reason = ANY (${holdReasons}::text[]) THEN 'quarantined' ELSE 'hidden' END AS place
    FROM quarantine WHERE uid = ANY (${uids}) AND study_uid = ${studyUid}
    UNION ALL
    SELECT i.uid, 'stored' FROM ${placedInstances} LEFT JOIN claims c ON c.key = i.claim_key
    WHERE i.uid = ANY (${uids}) AND ${studyUid} IN (st.uid, c.said ->> 'studyInstanceUid')
    ORDER BY place`);
  // Of several versions, a visible one counts.
  return new Map(rows.map(({ uid, place }) => [uid, place]));
}

export interface PullSummary extends Pull {
  key: number;
  startedAt: Date;
  finishedAt: Date | null;
  unlistedDays: string[];
  studies: Record<'found' | PulledStudy['state'], number>;
  instances: Counts;
  /** Of its job. */
  error: string | null;
  cancelled: boolean | null;
}

/** The newest first. */
export function listPulls(
  database: Queryable,
  { id, cursor, limit }: { id?: string; cursor?: number | undefined; limit: number },
) {
  const total = (name: keyof Counts) =>
    sql`${name}::text, coalesce(sum((counts ->> ${name})::int), 0)`;
  const inState = (state: PulledStudy['state']) =>
    sql`${state}::text, count(*) FILTER (WHERE state = ${state})`;
  return database.query<PullSummary>(sql`
    SELECT p.id, p.key, request, started_at AS "startedAt", finished_at AS "finishedAt", listed_until AS "listedUntil",
      unlisted_days::text[] AS "unlistedDays", sums.*, nullif(job.error, '') AS error, job.cancelled
    FROM (
      SELECT * FROM pulls WHERE id = coalesce(${id}, id) AND key < coalesce(${cursor}, key + 1)
      ORDER BY key DESC LIMIT ${limit}) p
    LEFT JOIN jobs job ON job.kind IN (${JobKinds.Pull}, ${JobKinds.Prefetch}) AND job.subject = p.id,
    LATERAL (
      SELECT json_build_object('found', count(*), ${inState('waiting')}, ${inState('complete')}, ${inState('incomplete')}) AS studies,
        json_build_object(${total('there')}, ${total('stored')}, ${total('quarantined')}, ${total('hidden')}, ${total('missing')}) AS instances
      FROM pulled_studies WHERE pull_id = p.id) sums
    ORDER BY p.key DESC`);
}

export function pulledStudies(
  database: Queryable,
  id: string,
  { differing, cursor, limit }: { differing: boolean; cursor: string; limit: number },
) {
  return database.query<PulledStudy>(sql`
    SELECT ${studyColumns} FROM pulled_studies
    WHERE pull_id = ${id} AND uid > ${cursor}
      AND (NOT ${differing} OR state <> 'complete' OR counts -> 'there' <> counts -> 'stored')
    ORDER BY uid LIMIT ${limit}`);
}
