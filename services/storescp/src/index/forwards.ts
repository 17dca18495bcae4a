// `forwards` has a row for each copy that is still to be sent. Its series' job says when; the row's
// own `attempt_at` says only that it has not been given up.

import type { Queryable, Sql, Transaction } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import type { ForwardingFacts } from '../rules/forwarding.ts';
import type { Recipient } from './copies.ts';
import { JobKinds } from './job-kinds.ts';
import { tables } from './query/levels.ts';
import type { StoredObject } from './stored-object.ts';
import { objectColumns, placedInstances } from './stored-object.ts';

export interface Forward extends StoredObject, ForwardingFacts {
  forwardKey: number;
  attempts: number;
  byHand: boolean;
  /** Empty unless it is to be de-identified. */
  project: string;
  waitedSeconds: number;
  studyUid: string;
  patientId: string;
  traceparent: string;
}

const forwardedImages = sql`${tables.IMAGE} JOIN forwards f ON f.instance_key = i.key`;

/** Those that have failed least come first, so that no image holds up the rest. */
export function pendingForwards(
  database: Queryable,
  seriesUid: string,
  destination: string,
  limit: number,
) {
  return database.query<Forward>(sql`
    SELECT ${objectColumns}, f.key AS "forwardKey", f.attempts, f.by_hand AS "byHand", f.project,
           extract(epoch FROM now() - f.queued_at)::float8 AS "waitedSeconds",
           i.calling_ae_title AS "callingAeTitle", se.modality, se.traceparent,
           st.uid AS "studyUid", p.fhir_id AS "patientId"
    FROM ${forwardedImages}
    WHERE se.uid = ${seriesUid} AND f.destination = ${destination} AND f.attempt_at IS NOT NULL
    ORDER BY f.by_hand DESC, f.attempts, f.key LIMIT ${limit}`);
}

export interface FailedForward {
  key: number;
  error: string;
  /** Until a person retries it. */
  givenUp: boolean;
}

export async function recordForwards(
  database: Queryable,
  sent: readonly Forward[],
  failed: readonly FailedForward[],
): Promise<void> {
  await database.query(sql`
    WITH sent AS (DELETE FROM forwards WHERE key = ANY (${sent.map(({ forwardKey }) => forwardKey)}))
    UPDATE forwards f
    SET attempt_at = CASE WHEN NOT "givenUp" THEN now() END, attempts = attempts + 1, error = failed.error
    FROM jsonb_to_recordset(${sql.json(failed)}) AS failed (key bigint, error text, "givenUp" boolean)
    WHERE f.key = failed.key`);
}

export interface ForwardFilter {
  destination?: string;
  studyInstanceUid?: string;
  state?: 'pending' | 'failed';
}

const stateOfForward = sql`CASE WHEN f.attempt_at IS NULL THEN 'failed' ELSE 'pending' END`;

function meets({ destination, studyInstanceUid, state }: ForwardFilter): Sql {
  return sql`
    f.destination = coalesce(${destination}, f.destination) AND st.uid = coalesce(${studyInstanceUid}, st.uid)
    AND ${stateOfForward} = coalesce(${state}, ${stateOfForward})`;
}

export function listForwards(
  database: Queryable,
  filter: ForwardFilter,
  after: number,
  limit: number,
) {
  return database.query<{ id: number }>(sql`
    SELECT min(f.key) AS id, f.destination,
           st.uid AS "studyInstanceUid", st.accession_number AS "accessionNumber",
           ${stateOfForward} AS state, count(*) AS instances, max(f.attempts) AS attempts,
           max(f.error) AS error, min(f.queued_at) AS "queuedAt", min(job.due_at) AS "nextAttemptAt"
    FROM ${forwardedImages}
      LEFT JOIN jobs job ON (job.kind, job.subject, job.destination) = (${JobKinds.Forward}, se.uid, f.destination)
        AND f.attempt_at IS NOT NULL
    WHERE ${meets(filter)}
    GROUP BY f.destination, st.key, state
    HAVING min(f.key) > ${after}
    ORDER BY id LIMIT ${limit}`);
}

/** Runs a statement that writes rows of `forwards`, has them sent now, and counts them. */
async function sendNow(transaction: Transaction, statement: Sql): Promise<number> {
  const series = await transaction.query<{
    subject: string;
    destination: string;
    count: number;
  }>(sql`
    WITH written AS (${statement} RETURNING instance_key, destination)
    SELECT se.uid AS subject, destination, count(*)
    FROM ${placedInstances} JOIN written ON instance_key = i.key GROUP BY 1, 2`);
  for (const job of series) transaction.queue({ ...job, kind: JobKinds.Forward, reschedule: true });
  return series.reduce((sum, { count }) => sum + count, 0);
}

export function forwardStudy(
  transaction: Transaction,
  studyUid: string,
  { destination, project }: Recipient,
) {
  return sendNow(
    transaction,
    sql`
    INSERT INTO forwards (instance_key, destination, project, by_hand)
    SELECT i.key, ${destination}, ${project}, true FROM ${placedInstances} WHERE st.uid = ${studyUid}`,
  );
}

/** Sends an image that is visible again to all who were told to reject it. */
export function forwardReplacement(transaction: Transaction, uid: string) {
  return sendNow(
    transaction,
    sql`
    INSERT INTO forwards (instance_key, destination, project, by_hand)
    SELECT i.key, r.destination, r.project, true FROM instances i JOIN recalls r USING (uid)
    WHERE uid = ${uid} AND NOT EXISTS (
      SELECT FROM forwards f WHERE (f.instance_key, f.destination, f.project) = (i.key, r.destination, r.project))`,
  );
}

/** A pending forward without an error is on its way, or waits for its rule's delay. */
export function retryForwards(transaction: Transaction, filter: ForwardFilter) {
  return sendNow(
    transaction,
    sql`
    UPDATE forwards SET attempt_at = now(), attempts = 0, by_hand = true
    WHERE key IN (SELECT f.key FROM ${forwardedImages} WHERE ${meets(filter)} AND f.error <> '')`,
  );
}

export async function discardForwards(database: Queryable, filter: ForwardFilter): Promise<number> {
  const discarded = await database.query(sql`
    DELETE FROM forwards WHERE key IN (SELECT f.key FROM ${forwardedImages} WHERE ${meets(filter)}) RETURNING 1`);
  return discarded.length;
}

export function countForwards(database: Queryable) {
  return database.query<{ destination: string; pending: number; failed: number }>(sql`
    SELECT destination, count(attempt_at) AS pending, count(*) - count(attempt_at) AS failed
    FROM forwards GROUP BY destination`);
}
