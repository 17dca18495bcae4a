import { Tag, writeDataSet } from '@gantry/dicom';
import { type Queryable, sql } from '@gantry/runtime';
import { textOf } from '../steps/attributes.ts';
import { readStored } from '../steps/stored-step.ts';
import type { PerformedStep } from './performed-step.ts';
import { statusOf } from './rules.ts';

export async function loadPerformed(
  database: Queryable,
  uid: string,
): Promise<PerformedStep | undefined> {
  const [row] = await database.query<
    Omit<PerformedStep, 'attributes'> & { attributes: Buffer }
  >(sql`
    SELECT sop_instance_uid AS "sopInstanceUid", version, calling_ae_title AS "callingAeTitle",
           patient_issuer AS issuer, attributes
    FROM performed_steps WHERE sop_instance_uid = ${uid}`);
  return row && { ...row, attributes: readStored(row.attributes) };
}

/** False if the instance exists already. */
export async function insertPerformed(
  database: Queryable,
  performed: PerformedStep,
): Promise<boolean> {
  const { sopInstanceUid, version, callingAeTitle, issuer, attributes } = performed;
  const references = attributes.items(Tag.ScheduledStepAttributesSequence).map((item) => ({
    study_uid: textOf(item, Tag.StudyInstanceUID),
    accession: textOf(item, Tag.AccessionNumber),
  }));
  const inserted = await database.query(sql`
    WITH inserted AS (
      INSERT INTO performed_steps (
        sop_instance_uid, version, status, calling_ae_title, patient_issuer, patient_id, attributes)
      VALUES (${sopInstanceUid}, ${version}, ${statusOf(attributes)}, ${callingAeTitle}, ${issuer},
              ${textOf(attributes, Tag.PatientID)}, ${writeDataSet(attributes)})
      ON CONFLICT DO NOTHING
      RETURNING sop_instance_uid
    ), referenced AS (
      INSERT INTO performed_references
      SELECT DISTINCT sop_instance_uid, study_uid, accession
      FROM inserted, jsonb_to_recordset(${sql.json(references)}) AS r (study_uid text, accession text)
    )
    SELECT 1 FROM inserted`);
  return inserted.length > 0;
}

export async function updatePerformed(
  database: Queryable,
  performed: PerformedStep,
): Promise<void> {
  const { sopInstanceUid, version, attributes } = performed;
  await database.query(sql`
    UPDATE performed_steps
    SET version = ${version}, status = ${statusOf(attributes)},
        attributes = ${writeDataSet(attributes)}, changed_at = now()
    WHERE sop_instance_uid = ${sopInstanceUid}`);
}
