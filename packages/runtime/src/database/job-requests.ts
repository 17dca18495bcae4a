import type { Sql } from './sql.ts';
import { sql } from './sql.ts';

/** Later work. A job is known by its kind, subject and destination, and exists once. */
export interface JobRequest {
  kind: string;
  /** What it works on. It is shown and logged, so it names no patient. */
  subject?: string;
  /** A replica runs one job at a time for each, so that a peer that hangs holds up no other. */
  destination?: string;
  delaySeconds?: number;
  /** Moves a job that is there already to this time, even if that is later or cuts a back-off short. */
  reschedule?: boolean;
  /** Keeps a new job for this replica, for as long as a lease lasts. */
  replica?: string;
}

export const LEASE_SECONDS = 10;
/** A delay is this much longer, so that not every image of a series has to write the job's row. */
const SLACK_SECONDS = 0.2;

export const jobName = ({ kind, subject = '', destination = '' }: JobRequest) =>
  `${kind} ${subject} ${destination}`;

/**
 * Returns a row for each job that it changed. It locks the others too, so a job cannot start
 * between this statement and the commit. A job that is running will run once more.
 */
export function insertJobs(requests: ReadonlyMap<string, JobRequest>): Sql {
  // Every transaction takes its locks in the same order.
  const sorted = [...requests].sort(([left], [right]) => (left < right ? -1 : 1));
  const rows = sorted.map(
    ([, { kind, subject = '', destination = '', delaySeconds, replica }]) => ({
      ...{ kind, subject, destination, replica },
      delay: delaySeconds ? delaySeconds + SLACK_SECONDS : 0,
    }),
  );
  const names = sorted.filter(([, request]) => request.reschedule).map(([name]) => name);
  const moves = sql`concat_ws(' ', job.kind, job.subject, job.destination) = ANY (${names}::text[])`;
  return sql`
    INSERT INTO jobs AS job (kind, subject, destination, due_at, holder, leased_until)
    SELECT kind, subject, destination, clock_timestamp() + make_interval(secs => delay), replica,
      CASE WHEN replica IS NOT NULL THEN now() + make_interval(secs => ${LEASE_SECONDS}) END
    FROM json_to_recordset(${JSON.stringify(rows)})
      AS asked (kind text, subject text, destination text, delay float8, replica text)
    ON CONFLICT (kind, subject, destination) DO UPDATE SET
      requested = true, cancelled = false,
      attempts = CASE WHEN ${moves} OR job.due_at IS NULL THEN 0 ELSE job.attempts END,
      due_at = CASE
        WHEN ${moves} OR job.due_at IS NULL THEN excluded.due_at
        WHEN job.attempts > 0 THEN job.due_at
        WHEN job.holder IS NOT NULL THEN excluded.due_at
        ELSE least(job.due_at, excluded.due_at) END
    WHERE NOT job.requested OR job.due_at IS NULL OR ${moves} AND job.due_at NOT BETWEEN
      excluded.due_at - make_interval(secs => ${SLACK_SECONDS}) AND excluded.due_at
    RETURNING 1000 * extract(epoch FROM due_at - clock_timestamp())::float8 AS "dueInMs"`;
}
