import { type Queryable, sql } from '@gantry/runtime';
import { objectColumns, type StoredObject } from '../outgoing/stored-object.ts';
import { tables } from '../query/levels.ts';
import type { ForwardingFacts } from './targets.ts';

export interface Forward extends StoredObject, ForwardingFacts {
  forwardKey: number;
  attempts: number;
  byHand: boolean;
  waitedSeconds: number;
  studyUid: string;
  patientId: string;
  traceparent: string;
}

export const LEASE_SECONDS = 20;
const BATCH = 200;

export async function dueDestinations(database: Queryable): Promise<string[]> {
  // Steps from one destination to the next in the index, however long their backlogs are.
  const rows = await database.query<{ name: string }>(sql`
    WITH RECURSIVE destinations AS (
      SELECT min(destination) AS name FROM forwards
      UNION ALL
      SELECT (SELECT min(destination) FROM forwards WHERE destination > name)
      FROM destinations WHERE name IS NOT NULL)
    SELECT name FROM destinations
    WHERE EXISTS (SELECT FROM forwards WHERE destination = name AND attempt_at <= now())`);
  return rows.map((row) => row.name);
}

/** Takes a lease on the destination's next forwards. */
export function claim(database: Queryable, destination: string): Promise<Forward[]> {
  return database.query(sql`
    WITH due AS MATERIALIZED (
      SELECT key FROM forwards
      WHERE destination = ${destination} AND attempt_at <= now()
      ORDER BY attempt_at LIMIT ${BATCH} FOR UPDATE SKIP LOCKED),
    claimed AS (
      UPDATE forwards SET attempt_at = now() + make_interval(secs => ${LEASE_SECONDS})
      FROM due WHERE forwards.key = due.key RETURNING forwards.*)
    SELECT ${objectColumns}, f.key AS "forwardKey", f.attempts, f.by_hand AS "byHand",
           extract(epoch FROM now() - f.queued_at)::float8 AS "waitedSeconds",
           i.calling_ae_title AS "callingAeTitle", se.modality, se.traceparent,
           st.uid AS "studyUid", p.fhir_id AS "patientId"
    FROM ${tables.IMAGE} JOIN claimed f ON f.instance_key = i.key
    ORDER BY i.series_key, i.key`);
}

const keysOf = (forwards: readonly Forward[]) => forwards.map((forward) => forward.forwardKey);

export async function renewLease(database: Queryable, forwards: readonly Forward[]): Promise<void> {
  await database.query(sql`
    UPDATE forwards SET attempt_at = now() + make_interval(secs => ${LEASE_SECONDS})
    WHERE key = ANY(${keysOf(forwards)}) AND attempt_at IS NOT NULL`);
}

export async function remove(database: Queryable, forwards: readonly Forward[]): Promise<void> {
  await database.query(sql`DELETE FROM forwards WHERE key = ANY(${keysOf(forwards)})`);
}

export interface Postponement {
  key: number;
  /** Null: until a person retries it. */
  seconds: number | null;
  /** Given when an attempt failed. */
  error?: string;
}

export async function postpone(
  database: Queryable,
  postponements: readonly Postponement[],
): Promise<void> {
  await database.query(sql`
    UPDATE forwards f
    SET attempt_at = now() + make_interval(secs => later.seconds),
        attempts = attempts + (later.error IS NOT NULL)::integer,
        error = coalesce(later.error, f.error)
    FROM jsonb_to_recordset(${sql.json(postponements)}) AS later (key bigint, seconds float8, error text)
    WHERE f.key = later.key`);
}
