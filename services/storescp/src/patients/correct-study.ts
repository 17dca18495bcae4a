import { isDeepStrictEqual } from 'node:util';
import { type DicomJson, stringifyDicomJson } from '@gantry/dicom';
import { type ServiceContext, sql, type Transaction } from '@gantry/runtime';
import { jsonb } from '../catalog/attributes.ts';
import { type Corrections, stamp } from '../corrections/corrections.ts';
import { patientJson, withPatient } from '../corrections/patient-changes.ts';
import type { PatientFacts } from './demographics.ts';

interface Row {
  key: number;
  corrections: Corrections | null;
  received: PatientFacts;
}

const BATCH = 100;

async function correctInstances(
  { site }: ServiceContext,
  transaction: Transaction,
  changed: Pick<Row, 'key' | 'corrections'>[],
  wanted: Partial<PatientFacts>,
): Promise<void> {
  const rows = await transaction.query<{ key: number; metadata: string }>(sql`
    SELECT key, metadata FROM instances WHERE key = ANY(${changed.map(({ key }) => key)})
    FOR NO KEY UPDATE`);
  const patient = patientJson(wanted);
  const updates = rows.map(({ key, metadata }) => {
    const json: DicomJson = JSON.parse(metadata);
    const corrections = changed.find((row) => row.key === key)?.corrections;
    return {
      key,
      corrections: corrections && jsonb(corrections),
      metadata: stringifyDicomJson({ ...json, ...patient }),
    };
  });
  await transaction.query(sql`
    UPDATE instances i SET
      corrections = given.corrections::jsonb, metadata = given.metadata, revision = revision + 1,
      signature = NULL, sign_at = CASE WHEN ${site.current.spec.signing.enabled} THEN now() END
    FROM json_to_recordset(${JSON.stringify(updates)}) AS given (key bigint, corrections text, metadata text)
    WHERE i.key = given.key`);
}

/**
 * Files a study under a patient, makes its instances say so, and has them signed and announced
 * again. Returns how many instances changed.
 */
export async function correctStudy(
  context: ServiceContext,
  transaction: Transaction,
  studyKey: number,
  patientKey: number,
  wanted: Partial<PatientFacts>,
): Promise<number> {
  await transaction.query(sql`
    UPDATE studies SET patient_key = ${patientKey}
    WHERE key = ${studyKey} AND patient_key <> ${patientKey}`);
  const series = await transaction.query<{ key: number }>(sql`
    UPDATE series SET epoch = epoch + 1, announce_at = coalesce(announce_at, now())
    WHERE study_key = ${studyKey} RETURNING key`);
  let count = 0;
  for (const { key } of series) {
    const rows = await transaction.query<Row>(sql`
      SELECT key, corrections, received_patient AS received FROM instances WHERE series_key = ${key}`);
    const changed = rows.flatMap(({ key, corrections, received }) => {
      const changes = withPatient(corrections, received, wanted);
      const before = { set: corrections?.set ?? {}, remove: corrections?.remove ?? [] };
      return isDeepStrictEqual(changes, before)
        ? []
        : { key, corrections: stamp(changes, 'CORRECT') };
    });
    for (let start = 0; start < changed.length; start += BATCH) {
      await correctInstances(context, transaction, changed.slice(start, start + BATCH), wanted);
    }
    count += changed.length;
  }
  return count;
}
