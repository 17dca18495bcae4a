import type { NamedPatient } from '@gantry/identity';
import { type Queryable, type Sql, sql } from '@gantry/runtime';
import type { Hold } from '../filing/hold-reasons.ts';
import { holdReasons } from '../filing/hold-reasons.ts';
import type { Ruling } from '../filing/ruling.ts';
import { withoutDoubt } from './claims.ts';
import type { HeldFile } from './quarantine.ts';
import { heldColumns } from './quarantine.ts';
import { receivedPatient } from './stored-object.ts';
import { patientObject } from './studies.ts';

/** The images of one series and patient that are in doubt for one reason: what a person decides on. */
export interface Case extends Hold {
  /** That of its first image. The id of any of its hidden images names the case as well. */
  id: number;
  studyInstanceUid: string;
  seriesInstanceUid: string;
  modality: string;
  accessionNumber: string;
  /** As the images name them. */
  patient: NamedPatient;
  /** The patient of the stored study of that UID. */
  studyPatient: NamedPatient | null;
  callingAeTitle: string;
  instances: number;
  receivedAt: Date;
  dismissed: boolean;
  /** The images are still in their chart. */
  visible: boolean;
}

/** A condition over `quarantine i`. */
function inCase(id: number): Sql {
  return sql`
    i.study_uid = (SELECT study_uid FROM quarantine WHERE key = ${id})
    AND (i.series_uid, i.received_patient, i.accession_number, i.reason, i.dismissed) = (
      SELECT series_uid, received_patient, accession_number, reason, dismissed
      FROM quarantine WHERE key = ${id})`;
}

/** The visible images that are in doubt: `instances i` with their `claims c` and `series se`. */
const doubtedImages = sql`
  claims c JOIN studies st ON st.uid = c.study_uid
    JOIN series se ON se.study_key = st.key AND se.uid = c.series_uid
    JOIN instances i ON i.series_key = se.key AND i.claim_key = c.key AND c.case_id IS NOT NULL`;

const doubtful = sql`(
  SELECT key, reason, detail, study_uid, series_uid, modality, accession_number, received_patient,
    calling_ae_title, received_at, dismissed, NULL::bigint AS case_id
  FROM quarantine WHERE reason = ANY (${holdReasons}::text[])
  UNION ALL
  SELECT c.case_id, c.doubt ->> 'reason', c.doubt ->> 'detail', c.study_uid, c.series_uid, se.modality,
    c.accession_number, ${receivedPatient}, i.calling_ae_title, i.received_at, false, c.case_id
  FROM ${doubtedImages})`;

function selectCases(database: Queryable, condition: Sql, after: number, limit: number) {
  return database.query<Case>(sql`
    SELECT
      min(key) AS id, reason, min(detail) AS detail, study_uid AS "studyInstanceUid",
      series_uid AS "seriesInstanceUid", min(modality) AS modality,
      accession_number AS "accessionNumber", received_patient AS patient,
      (SELECT ${patientObject}
       FROM studies st JOIN patients p ON p.key = st.patient_key
       WHERE st.uid = study_uid) AS "studyPatient",
      min(calling_ae_title) AS "callingAeTitle", count(*) AS instances,
      min(received_at) AS "receivedAt", dismissed, case_id IS NOT NULL AS visible
    FROM ${doubtful} i WHERE ${condition}
    GROUP BY study_uid, series_uid, received_patient, accession_number, reason, dismissed, case_id
    HAVING min(key) > ${after} ORDER BY id LIMIT ${limit}`);
}

export interface CaseFilter {
  dismissed: boolean;
  reason?: string;
  studyInstanceUid?: string;
  accessionNumber?: string;
  patientId?: string;
}

export function listCases(database: Queryable, filter: CaseFilter, after: number, limit: number) {
  const conditions = [
    sql`dismissed = ${filter.dismissed}`,
    filter.reason && sql`reason = ${filter.reason}`,
    filter.studyInstanceUid && sql`study_uid = ${filter.studyInstanceUid}`,
    filter.accessionNumber && sql`accession_number = ${filter.accessionNumber}`,
    filter.patientId && sql`received_patient ->> 'id' = ${filter.patientId}`,
  ];
  return selectCases(database, sql.join(conditions.filter(Boolean), ' AND '), after, limit);
}

export async function findCase(database: Queryable, id: number): Promise<Case | undefined> {
  const [hidden] = await selectCases(database, sql`case_id IS NULL AND ${inCase(id)}`, 0, 1);
  return hidden ?? (await selectCases(database, sql`case_id = ${id}`, 0, 1)).at(0);
}

export function filesOfCase(database: Queryable, { id, visible }: Case) {
  const rows = visible
    ? sql`${doubtedImages} WHERE c.case_id = ${id}`
    : sql`quarantine i WHERE ${inCase(id)}`;
  return database.query<HeldFile>(sql`SELECT ${heldColumns} FROM ${rows} ORDER BY i.key`);
}

/** Settles a case whose images are visible. */
export async function ruleOnCase(database: Queryable, id: number, ruling: Ruling): Promise<void> {
  await database.query(sql`
    UPDATE claims SET ruling = ${sql.json(ruling)}, digest = digest || key, ${withoutDoubt} WHERE case_id = ${id}`);
}

export async function countDoubted(database: Queryable): Promise<number> {
  const [row] = await database.query<{ count: number }>(
    sql`SELECT count(*) FROM claims WHERE case_id IS NOT NULL`,
  );
  return row?.count ?? 0;
}
