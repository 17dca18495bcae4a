// The images that a person has chosen for a change.

import type { ClaimedPatient, NamedPatient } from '@gantry/identity';
import type { Queryable, Sql } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import type { Hiding, Hold } from '../../filing/hold-reasons.ts';
import { isDamaged, placedInstances, receivedPatientOf } from '../stored-object.ts';

export interface Choice {
  studyInstanceUid: string;
  seriesInstanceUids?: string[] | undefined;
  sopInstanceUids?: string[] | undefined;
}

export interface ChosenImage {
  sopInstanceUid: string;
  receivedSha256: Buffer;
  seriesUid: string;
  /** As the image names them. Null for one that has no claim. */
  named: ClaimedPatient | null;
}

export interface ChosenShown extends ChosenImage {
  key: number;
  seriesKey: number;
  sopClassUid: string;
  callingAeTitle: string;
  damaged: boolean;
  /** How many visible images its series has. */
  ofSeries: number;
}

const within = (
  { seriesInstanceUids: series = [], sopInstanceUids: images = [] }: Choice,
  seriesUid: Sql,
) => sql`
  (${series.length === 0} OR ${seriesUid} = ANY (${series})) AND (${images.length === 0} OR i.uid = ANY (${images}))`;

/** In the order of their arrival. */
export function chosenShown(database: Queryable, choice: Choice) {
  return database.query<ChosenShown>(sql`
    SELECT * FROM (
      SELECT i.key, i.uid, i.uid AS "sopInstanceUid", i.received_sha256 AS "receivedSha256",
        se.key AS "seriesKey", se.uid AS "seriesUid", i.sop_class_uid AS "sopClassUid",
        i.calling_ae_title AS "callingAeTitle", ${isDamaged} AS damaged, c.said -> 'patient' AS named,
        count(*) OVER (PARTITION BY se.key) AS "ofSeries"
      FROM ${placedInstances} LEFT JOIN claims c ON c.key = i.claim_key
      WHERE st.uid = ${choice.studyInstanceUid}) i
    WHERE ${within(choice, sql`"seriesUid"`)} ORDER BY key`);
}

export type ChosenHidden = ChosenImage &
  (Hold | Hiding) & { dismissed: boolean; ruled: NamedPatient | null };

/** What belongs to the study but is not shown. Images in doubt are not among it: they may be anyone's. */
export function chosenHidden(database: Queryable, choice: Choice) {
  const { studyInstanceUid: uid } = choice;
  return database.query<ChosenHidden>(sql`
    SELECT i.uid AS "sopInstanceUid", i.received_sha256 AS "receivedSha256", reason, detail, dismissed,
      coalesce(c.series_uid, i.series_uid) AS "seriesUid", c.said -> 'patient' AS named,
      c.ruling -> 'patient' AS ruled
    FROM quarantine i LEFT JOIN claims c ON c.key = i.claim_key
    WHERE (i.study_uid = ${uid} OR i.claim_key = ANY (ARRAY(SELECT key FROM claims WHERE study_uid = ${uid})))
      AND coalesce(c.study_uid, i.study_uid) = ${uid} AND ${within(choice, sql`coalesce(c.series_uid, i.series_uid)`)}
      AND (reason IN ('rejected', 'rejection-note', 'replaced', 'deleted') OR reason = 'differing-duplicate'
        AND EXISTS (SELECT FROM instances shown WHERE shown.uid = i.uid AND ${receivedPatientOf(sql`shown`)} = i.received_patient))
    ORDER BY i.key`);
}
