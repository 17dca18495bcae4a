import { createHash } from 'node:crypto';
import {
  type Doubt,
  type Filed,
  type Identity,
  lookupKeyOf,
  type WantedPatient,
} from '@gantry/identity';
import type { Transaction } from '@gantry/runtime';
import { type Queryable, type Sql, sql } from '@gantry/runtime';
import type { Said, StoredClaim } from '../filing/claim.ts';
import type { Ruling } from '../filing/ruling.ts';
import { findChange } from './changes.ts';
import { awaitsFacts } from './quarantine.ts';

const claimColumns = sql`
  c.key, c.said, c.ruling, c.series_uid AS "seriesUid", c.accession_number AS "accessionNumber", c.wrong_entry AS "wrongEntry",
  c.received_at AS "receivedAt", c.filed, c.wanted, c.unchecked`;

export interface NewClaim {
  said: Said;
  ruling?: Ruling | undefined;
  wrongEntry: boolean;
  receivedAt?: Date | undefined;
}

/** Creates the claim or finds it. Images under a ruling have a claim of their own. */
export async function ensureClaim(
  database: Queryable,
  { said, ruling, wrongEntry, receivedAt }: NewClaim,
) {
  const ruled = ruling && [
    ruling.patient.issuer,
    ruling.patient.id,
    ruling.studyInstanceUid,
    ruling.accessionNumber,
    ruling.at,
    ...(ruling.seriesInstanceUid ? [ruling.seriesInstanceUid] : []),
  ];
  const digest = createHash('sha256')
    .update(JSON.stringify([said, ruled]))
    .digest('base64url');
  const [claim] = await database.query<StoredClaim>(sql`
    INSERT INTO claims AS c (
      digest, study_uid, accession_number, series_uid, lookup_key, said, ruling, wrong_entry, received_at)
    VALUES (
      ${digest}, ${ruling?.studyInstanceUid ?? said.studyInstanceUid},
      ${ruling?.accessionNumber ?? said.accessionNumber}, ${ruling?.seriesInstanceUid ?? said.seriesInstanceUid},
      ${lookupKeyOf(said.patient)}, ${sql.json(said)}, ${ruling ? JSON.stringify(ruling) : null}::jsonb,
      ${wrongEntry}, coalesce(${receivedAt ?? null}, clock_timestamp()))
    ON CONFLICT (digest) DO UPDATE SET
      wrong_entry = c.wrong_entry OR excluded.wrong_entry,
      received_at = least(c.received_at, excluded.received_at)
    RETURNING ${claimColumns}`);
  if (!claim) throw new Error('a claim was not inserted');
  return claim;
}

/** The latest decision on images of the same series that named the same patient. */
export async function earlierRuling(database: Queryable, said: Said): Promise<Ruling | undefined> {
  const { studyInstanceUid, patient } = said;
  const [row] = await database.query<{ ruling: Ruling }>(sql`
    SELECT ruling FROM claims
    WHERE series_uid = ${said.seriesInstanceUid} AND ruling IS NOT NULL AND NOT ruling ? 'once'
      AND said ->> 'studyInstanceUid' = ${studyInstanceUid} AND said -> 'patient' = ${sql.json(patient)}
      AND NOT EXISTS (SELECT FROM changes WHERE id = ruling ->> 'change' AND NOT stands)
    ORDER BY ruling ->> 'at' DESC NULLS LAST, key DESC LIMIT 1`);
  return row?.ruling;
}

/** The ruling, unless it has been undone. */
export async function ifStanding(database: Queryable, ruling: Ruling | undefined) {
  const change = ruling?.change ? await findChange(database, ruling.change) : undefined;
  return change?.undone ? undefined : ruling;
}

export async function findClaim(
  database: Queryable,
  key: number | null,
): Promise<StoredClaim | undefined> {
  return (
    await database.query<StoredClaim>(sql`SELECT ${claimColumns} FROM claims c WHERE key = ${key}`)
  ).at(0);
}

/** Those with images that are visible or wait for facts, and the one that is arriving; oldest first. */
export function claimsOfStudy(database: Queryable, uid: string, arriving = 0) {
  return database.query<StoredClaim & { held: boolean }>(sql`
    SELECT * FROM (
      SELECT ${claimColumns},
        EXISTS (SELECT FROM quarantine i WHERE i.claim_key = c.key AND ${awaitsFacts}) AS held
      FROM claims c WHERE c.study_uid = ${uid}) claims
    WHERE filed IS NOT NULL OR held OR key = ${arriving}
    ORDER BY "receivedAt", key`);
}

/** Returns the images that are now listed with the quarantine's cases, and stay visible. */
function doubt(database: Queryable, which: Sql, reason: Doubt) {
  return database.query<{ uid: string; receivedSha256: Buffer }>(sql`
    WITH doubted AS (
      UPDATE claims c SET
        doubt = ${sql.json(reason)},
        case_id = coalesce(case_id, nextval(pg_get_serial_sequence('quarantine', 'key')))
      WHERE c.filed IS NOT NULL AND c.ruling IS NULL AND ${which} RETURNING key, series_uid)
    SELECT i.uid, i.received_sha256 AS "receivedSha256"
    FROM doubted JOIN series se ON se.uid = series_uid
      JOIN instances i ON i.series_key = se.key AND i.claim_key = doubted.key`);
}

export const doubtClaim = (database: Queryable, key: number, reason: Doubt) =>
  doubt(database, sql`c.key = ${key}`, reason);

/** Doubts the claims of these instances. */
export const doubtImages = (database: Queryable, uids: readonly string[], reason: Doubt) =>
  doubt(
    database,
    sql`c.key IN (SELECT claim_key FROM instances WHERE uid = ANY (${uids}))`,
    reason,
  );

/** Doubts all that came into these charts within a time. */
export function doubtArrivals(
  database: Queryable,
  charts: readonly Identity[],
  { from, until }: { from: number; until: number },
  reason: Doubt,
) {
  const which = sql`
    c.received_at BETWEEN ${new Date(from)} AND ${new Date(until)}
    AND c.study_uid IN (
      SELECT st.uid FROM studies st JOIN patients p ON p.key = st.patient_key
        JOIN jsonb_to_recordset(${sql.json(charts)}) AS chart (issuer text, id text) USING (issuer, id))`;
  return doubt(database, which, reason);
}

export const withoutDoubt = sql`unchecked = false, doubt = NULL, case_id = NULL`;

export async function clearDoubt(database: Queryable, key: number): Promise<void> {
  await database.query(sql`UPDATE claims SET ${withoutDoubt} WHERE key = ${key}`);
}

export interface FiledAs {
  filed: Filed;
  wanted: WantedPatient;
}

export async function noteVerdict(
  database: Queryable,
  key: number,
  { filed, wanted }: FiledAs,
): Promise<void> {
  await database.query(
    sql`UPDATE claims SET filed = ${filed}, wanted = ${sql.json(wanted)} WHERE key = ${key}`,
  );
}

/** Locks a claim's series, makes its next image decide again, and returns its key. */
export async function reopenSeries(
  transaction: Transaction,
  studyKey: number,
  { seriesUid }: StoredClaim,
) {
  const [series] = await transaction.query<{ key: number }>(sql`
    UPDATE series SET epoch = epoch + 1
    WHERE study_key = ${studyKey} AND uid = ${seriesUid} RETURNING key`);
  return series?.key;
}

/** What the worklist is to be asked for a study of which the archive knows no order. */
export function questionsForWorklist(database: Queryable, uid: string) {
  return database.query<{ accessionNumber: string; patient: Said['patient'] }>(sql`
    SELECT DISTINCT ON (accession_number) accession_number AS "accessionNumber", said -> 'patient' AS patient
    FROM claims WHERE study_uid = ${uid} AND NOT EXISTS (SELECT FROM orders WHERE study_uid = ${uid})`);
}
