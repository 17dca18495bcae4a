// Images of format 1 have no claims. The index holds enough to tell what they said.

import { type DicomJson, Tag, tagToHex } from '@gantry/dicom';
import type { NamedPatient } from '@gantry/identity';
import { type ServiceContext, sql, type Transaction } from '@gantry/runtime';
import { readLeniently } from '../catalog/attributes.ts';
import { patientJson, textOf } from '../corrections/patient-changes.ts';
import { describeImage } from '../ingest/image.ts';
import { policyFor, type Sender } from '../ingest/policy.ts';
import { ensureClaim, saidBy } from './claims.ts';
import { lockStudy, patientObject } from './study.ts';

interface Group {
  keys: number[];
  received: NamedPatient;
  sender: Sender;
  receivedAt: Date;
}

/** `reviewed` studies were begun by a ruling, which is now that of all their images. */
export async function claimEarlierImages(
  { site }: ServiceContext,
  transaction: Transaction,
  studyKey: number,
) {
  const [study] = await transaction.query<{
    uid: string;
    reviewed: boolean;
    patient: NamedPatient;
  }>(sql`
    UPDATE studies st SET has_claims = true FROM patients p
    WHERE st.key = ${studyKey} AND p.key = st.patient_key
    RETURNING st.uid, st.reviewed, ${patientObject} AS patient`);
  const groups = await transaction.query<Group>(sql`
    WITH locked AS (UPDATE series SET epoch = epoch + 1 WHERE study_key = ${studyKey} RETURNING key)
    SELECT array_agg(i.key ORDER BY i.key)::float8[] AS keys, i.received_patient AS received, min(i.received_at) AS "receivedAt",
      json_build_object(
        'callingAeTitle', i.calling_ae_title, 'calledAeTitle', min(i.called_ae_title), 'address', min(i.address)
      ) AS sender
    FROM instances i WHERE i.series_key IN (SELECT key FROM locked) AND i.claim_key IS NULL
    GROUP BY i.series_key, i.received_patient, i.calling_ae_title, i.performed_step_uid
    ORDER BY min(i.key)`);
  for (const { keys, received, sender, receivedAt } of groups) {
    const [first] = await transaction.query<{
      metadata: string;
      corrections: { set: DicomJson } | null;
    }>(sql`
      SELECT metadata, corrections FROM instances WHERE key = ${keys[0]}`);
    if (!first || !study) continue;
    const json: DicomJson = { ...JSON.parse(first.metadata), ...patientJson(received) };
    const header = readLeniently(json);
    const image = describeImage(header, sender, policyFor(site.current, sender));
    // The metadata has been coerced already.
    const said = { ...saidBy(image), accessionNumber: textOf(header, Tag.AccessionNumber) };
    const isReassigned = first.corrections?.set[tagToHex(Tag.PatientID)] !== undefined;
    const ruling = study.reviewed
      ? { patient: study.patient, reassigned: isReassigned, studyInstanceUid: study.uid }
      : undefined;
    const claim = await ensureClaim(transaction, { said, ruling, wrongEntry: false, receivedAt });
    await transaction.query(sql`
      WITH claimed AS (UPDATE instances SET claim_key = ${claim.key} WHERE key = ANY (${keys}::bigint[]))
      UPDATE claims SET unchecked = filed IS NULL AND ruling IS NULL, filed = coalesce(filed, 'as-named'), wanted = NULL
      WHERE key = ${claim.key}`);
  }
}

/** `lockStudy`, for whoever goes on to read or change the study's claims. */
export async function lockStudyWithClaims(
  context: ServiceContext,
  transaction: Transaction,
  uid: string,
) {
  const study = await lockStudy(transaction, uid);
  if (study && !study.hasClaims) await claimEarlierImages(context, transaction, study.key);
  return study;
}
