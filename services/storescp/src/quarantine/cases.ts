import { HttpError, type Queryable, type Sql, sql } from '@gantry/runtime';
import type { PatientFacts } from '../patients/demographics.ts';
import type { Hold } from './reasons.ts';

/** The images of one series and patient that are held for one reason: what a person decides on. */
export interface Case extends Hold {
  /** That of its first image. The id of any of its images names the case as well. */
  id: number;
  studyInstanceUid: string;
  seriesInstanceUid: string;
  modality: string;
  accessionNumber: string;
  /** As the images name them. */
  patient: PatientFacts;
  /** The patient of the stored study of that UID. */
  studyPatient: PatientFacts | null;
  callingAeTitle: string;
  instances: number;
  receivedAt: Date;
  dismissed: boolean;
}

/** A condition over `quarantine i`. */
export function inCase(id: number): Sql {
  return sql`
    i.study_uid = (SELECT study_uid FROM quarantine WHERE key = ${id})
    AND (i.series_uid, i.received_patient, i.accession_number, i.reason, i.dismissed) = (
      SELECT series_uid, received_patient, accession_number, reason, dismissed
      FROM quarantine WHERE key = ${id})`;
}

export function listCases(database: Queryable, condition: Sql, after: number, limit: number) {
  return database.query<Case>(sql`
    SELECT
      min(key) AS id, reason, min(detail) AS detail, study_uid AS "studyInstanceUid",
      series_uid AS "seriesInstanceUid", min(modality) AS modality,
      accession_number AS "accessionNumber", received_patient AS patient,
      (SELECT json_build_object(
         'id', p.id, 'issuer', p.issuer, 'name', p.name, 'birthDate', p.birth_date, 'sex', p.sex)
       FROM studies st JOIN patients p ON p.key = st.patient_key
       WHERE st.uid = study_uid) AS "studyPatient",
      min(calling_ae_title) AS "callingAeTitle", count(*) AS instances,
      min(received_at) AS "receivedAt", dismissed
    FROM quarantine i WHERE ${condition}
    GROUP BY study_uid, series_uid, received_patient, accession_number, reason, dismissed
    HAVING min(key) > ${after} ORDER BY id LIMIT ${limit}`);
}

export async function readCase(database: Queryable, id: number): Promise<Case> {
  const [found] = await listCases(database, inCase(id), 0, 1);
  if (!found)
    throw new HttpError(404, `the quarantine has no case ${id}: it may be settled already`);
  return found;
}
