// What images say of where they belong, kept so that their place can be decided again.
import { createHash } from 'node:crypto';
import {
  type Claim,
  type ClaimedPatient,
  conflictReasons,
  type Doubt,
  type Filed,
  generatePatientId,
  type Identity,
  lookupKeyOf,
  UNIDENTIFIED,
  type WantedPatient,
} from '@gantry/identity';
import { type Queryable, type Sql, sql } from '@gantry/runtime';
import type { Ruling } from '../files/decisions.ts';
import type { Image } from '../ingest/image.ts';

export interface Said {
  studyInstanceUid: string;
  seriesInstanceUid: string;
  accessionNumber: string;
  performedStepUid: string;
  patient: ClaimedPatient;
  standIn?: Identity | undefined;
}

export interface StoredClaim {
  key: number;
  said: Said;
  ruling: Ruling | null;
  accessionNumber: string;
  wrongEntry: boolean;
  receivedAt: Date;
  filed: Filed | null;
  wanted: WantedPatient | null;
  unchecked: boolean;
}

const claimColumns = sql`
  c.key, c.said, c.ruling, c.accession_number AS "accessionNumber", c.wrong_entry AS "wrongEntry",
  c.received_at AS "receivedAt", c.filed, c.wanted, c.unchecked`;

/** The identity of an image that is to have none of its own, unless an order gives it one. */
function standInOf({ patient, policy, studyInstanceUid, referencesScheduledStep }: Image) {
  const { device, storage, site } = policy;
  const missingId = device.storage.missingPatientId ?? storage.patients.missingId;
  const replaced = device.storage.generateIdWhenUnscheduled && !referencesScheduledStep;
  if (replaced || (patient.id === '' && missingId === 'Generate')) {
    const { generatedIdPattern, generatedIdIssuer = site.spec.issuerOfPatientId } =
      storage.patients;
    return {
      issuer: generatedIdIssuer,
      id: generatePatientId(generatedIdPattern, patient, studyInstanceUid),
    };
  }
  return patient.id === '' ? { issuer: UNIDENTIFIED, id: studyInstanceUid } : undefined;
}

export function saidBy(image: Image): Said {
  const { studyInstanceUid, seriesInstanceUid, accessionNumber, performedStepUid, patient } = image;
  return {
    studyInstanceUid,
    seriesInstanceUid,
    accessionNumber,
    performedStepUid,
    patient,
    standIn: standInOf(image),
  };
}

export function claimOf({
  said,
  ruling,
  accessionNumber,
  wrongEntry,
  receivedAt,
}: StoredClaim): Claim {
  const { patient, standIn } = said;
  return {
    patient,
    standIn,
    accessionNumber,
    wrongEntry,
    receivedAt: receivedAt.getTime(),
    ruling: ruling?.patient,
  };
}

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
  ];
  const digest = createHash('sha256')
    .update(JSON.stringify([said, ruled]))
    .digest('base64url');
  const [claim] = await database.query<StoredClaim>(sql`
    INSERT INTO claims AS c (
      digest, study_uid, accession_number, series_uid, lookup_key, said, ruling, wrong_entry, received_at)
    VALUES (
      ${digest}, ${ruling?.studyInstanceUid ?? said.studyInstanceUid},
      ${ruling?.accessionNumber ?? said.accessionNumber}, ${said.seriesInstanceUid},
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
    ORDER BY ruling ->> 'at' DESC NULLS LAST, key DESC LIMIT 1`);
  return row?.ruling;
}

/** Quarantined images that a later fact may release: a condition over `quarantine i`. */
export const awaitsFacts: Sql = sql`(i.reason = ANY (${conflictReasons}::text[]) AND NOT i.dismissed)`;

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

/** Lists visible images with the quarantine's cases. `which` is a condition over `claims c`. */
export async function noteDoubt(database: Queryable, which: Sql, doubt: Doubt): Promise<void> {
  await database.query(sql`
    UPDATE claims c SET
      doubt = ${sql.json(doubt)},
      case_id = coalesce(case_id, nextval(pg_get_serial_sequence('quarantine', 'key')))
    WHERE c.filed IS NOT NULL AND c.ruling IS NULL AND ${which}`);
}
