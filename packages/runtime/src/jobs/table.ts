// Each service's `jobs` table: taking, keeping and giving back a lease.

import type { JobStatus, ListJobsRequest } from '@gantry/proto';
import type { Database, Queryable } from '../database/database.ts';
import type { JobRequest } from '../database/job-requests.ts';
import { LEASE_SECONDS } from '../database/job-requests.ts';
import type { Migration } from '../database/migrations.ts';
import { sql } from '../database/sql.ts';
import type { Job } from './job.ts';

export const jobsMigration: Migration = {
  name: 'runtime/jobs',
  sql: `
    CREATE TABLE jobs (
      id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      kind text NOT NULL,
      subject text NOT NULL,
      destination text NOT NULL,
      queued_at timestamptz NOT NULL DEFAULT now(),
      -- Null once it has failed for good, or was cancelled.
      due_at timestamptz,
      cancelled boolean NOT NULL DEFAULT false,
      -- It has been asked for since its last run began.
      requested boolean NOT NULL DEFAULT true,
      holder text,
      leased_until timestamptz,
      attempts integer NOT NULL DEFAULT 0,
      error text NOT NULL DEFAULT '',
      progress jsonb NOT NULL DEFAULT '{"done": 0, "total": 0, "position": ""}',
      UNIQUE (kind, subject, destination)
    ) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 2000,
            vacuum_truncate = false);
    CREATE INDEX ON jobs (kind, due_at);
    ALTER TABLE backfills ADD after_rollout boolean NOT NULL DEFAULT false;
    ALTER TABLE replicas ADD format integer NOT NULL DEFAULT 1`,
};

export interface Leased
  extends Pick<Job, 'subject' | 'destination' | 'attempts' | 'ageSeconds' | 'progress'> {
  id: number;
  kind: string;
}

const lease = sql`now() + make_interval(secs => ${LEASE_SECONDS})`;

/** Leases the job of each kind that has been due the longest, and says when the next is due. */
export async function claimJobs(
  database: Queryable,
  replica: string,
  kinds: readonly string[],
  running: readonly Leased[],
) {
  const busy = running
    .filter((job) => job.destination)
    .map((job) => `${job.kind} ${job.destination}`);
  const [row] = await database.query<{ jobs: Leased[] | null; nextInMs: number | null }>(sql`
    WITH kinds AS (SELECT unnest(${kinds}::text[]) AS name), claimed AS (
      UPDATE jobs SET holder = ${replica}, leased_until = ${lease}, requested = false
      WHERE id = ANY (ARRAY(
        SELECT due.id FROM kinds, LATERAL (
          SELECT id FROM jobs
          WHERE kind = name AND due_at <= now()
            AND (holder IS NULL OR holder = ${replica} OR leased_until < now())
            AND id <> ALL (${running.map(({ id }) => id)}::bigint[])
            AND kind || ' ' || destination <> ALL (${busy}::text[])
          ORDER BY due_at LIMIT 1 FOR UPDATE SKIP LOCKED) due))
      RETURNING id, kind, subject, destination, attempts, progress,
        extract(epoch FROM now() - queued_at) AS "ageSeconds")
    -- A lease that a crash of the database loses costs no more than a second run.
    SELECT set_config('synchronous_commit', 'off', true), (SELECT json_agg(claimed) FROM claimed) AS jobs, (
      SELECT 1000 * extract(epoch FROM min((
        SELECT min(due_at) FROM jobs WHERE kind = name AND due_at > now())) - now())::float8
      FROM kinds) AS "nextInMs"`);
  return { jobs: row?.jobs ?? [], nextInMs: row?.nextInMs ?? Infinity };
}

/** False if the job is no longer this replica's, or was cancelled. */
export async function renewJob(database: Queryable, replica: string, { id, progress }: Leased) {
  const held = await database.query(sql`
    UPDATE jobs SET leased_until = ${lease}, progress = ${sql.json(progress)}
    WHERE id = ${id} AND holder = ${replica} AND NOT cancelled RETURNING 1`);
  return held.length > 0;
}

/** A job that works again is no longer shown as failing. */
export async function clearFailures(database: Queryable, { id }: Leased): Promise<void> {
  await database.query(sql`UPDATE jobs SET attempts = 0, error = '' WHERE id = ${id}`);
}

/** Removes a job, unless it was asked for again while it ran. */
export async function finishJob(database: Queryable, replica: string, job: Leased): Promise<void> {
  const removed = await database.query(sql`
    DELETE FROM jobs WHERE id = ${job.id} AND holder = ${replica} AND NOT requested RETURNING 1`);
  if (removed.length === 0) await releaseJob(database, replica, job, { seconds: null });
}

export interface Release {
  /** Until the next run. Null: only if it is asked for. */
  seconds: number | null;
  error?: string;
  attempts?: number;
}

/** A new request brings the next run forward, but not past a back-off: only a rescheduling does. */
export async function releaseJob(
  database: Queryable,
  replica: string,
  job: Leased,
  { seconds, error = '', attempts = 0 }: Release,
): Promise<void> {
  const next = sql`now() + make_interval(secs => ${seconds})`;
  await database.query(sql`
    UPDATE jobs SET
      holder = NULL, leased_until = NULL, attempts = ${attempts}, error = ${error},
      progress = ${sql.json(job.progress)},
      due_at = CASE
        WHEN cancelled THEN NULL
        WHEN requested AND (${!error || seconds === null} OR attempts < ${job.attempts}) THEN least(due_at, ${next})
        ELSE ${next} END
    WHERE id = ${job.id} AND holder = ${replica}`);
}

export async function ensureJob(database: Queryable, kind: string, subject: string): Promise<void> {
  await database.query(sql`
    INSERT INTO jobs (kind, subject, destination, due_at) VALUES (${kind}, ${subject}, '', now())
    ON CONFLICT DO NOTHING`);
}

export const jobStates = ['waiting', 'running', 'retrying', 'failed', 'cancelled'] as const;

const state = sql`CASE
  WHEN cancelled THEN 'cancelled' WHEN leased_until > now() THEN 'running'
  WHEN due_at IS NULL THEN 'failed' WHEN error <> '' THEN 'retrying' ELSE 'waiting' END`;

export async function listJobs(database: Queryable, asked: ListJobsRequest): Promise<JobStatus[]> {
  const rows = await database.query<JobStatus>(sql`
    SELECT id, kind, subject, destination, ${state} AS state, queued_at AS "queuedAt",
      due_at AS "dueAt", attempts, error, progress -> 'done' AS done, progress -> 'total' AS total
    FROM jobs
    WHERE id > ${asked.after} AND ${asked.kind} IN (kind, '') AND ${asked.subject} IN (subject, '')
      AND ${asked.state} IN (${state}, '')
    ORDER BY id LIMIT ${asked.limit}`);
  return rows.map((row) => ({ ...row, dueAt: row.dueAt ?? undefined }));
}

export function countJobs(database: Queryable) {
  return database.query<{ kind: string; state: string; count: number; lateSeconds: number }>(sql`
    SELECT kind, ${state} AS state, count(*),
      greatest(0, extract(epoch FROM now() - min(due_at)))::float8 AS "lateSeconds"
    FROM jobs GROUP BY 1, 2`);
}

/** Makes a job due now. False if there is no such job. */
export function retryJob(database: Database, id: number): Promise<boolean> {
  return database.transaction(async (transaction) => {
    const [job] = await transaction.query<JobRequest>(sql`
      SELECT kind, subject, destination FROM jobs WHERE id = ${id}`);
    if (job) transaction.queue({ ...job, reschedule: true });
    return job !== undefined;
  });
}

/** Stops a job and keeps it listed, until it is retried or asked for again. */
export async function cancelJob(database: Queryable, id: number): Promise<boolean> {
  const found = await database.query(sql`
    UPDATE jobs SET cancelled = true, due_at = NULL WHERE id = ${id} RETURNING 1`);
  return found.length > 0;
}

export async function forgetFailedJobs(database: Queryable): Promise<void> {
  await database.query(sql`
    DELETE FROM jobs WHERE due_at IS NULL AND NOT cancelled AND queued_at < now() - interval '31 days'`);
}
