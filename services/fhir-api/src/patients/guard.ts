import { imagingStudyResourceId, sql, type Transaction } from '@gantry/runtime';
import { DICOM_UID } from '../formats/codes.ts';
import { objectsAt, type Resource, textAt } from '../formats/json.ts';
import { refusal } from '../formats/outcome.ts';
import { patientsOf } from '../index/rows.ts';
import type { Current } from '../store/store.ts';

const HOW_TO_CORRECT =
  'merge the patients with ADT^A40, move the visit with ADT^A45, or discontinue the ' +
  'procedure step as a wrong worklist entry and reassign its images in the quarantine';

/** FHIR never disagrees with the archive or the feed on whose a resource is. */
export async function guardSubject(
  transaction: Transaction,
  { stored, sources }: Current,
  next: Resource | null,
) {
  if (!next || next.resourceType === 'Patient') return;
  const patients = patientsOf(next).join();
  const refuse = (text: string) =>
    refusal(422, 'business-rule', text, `${next.resourceType}.subject`);
  if (stored && stored.patientIds.join() !== patients) {
    if (sources.study ?? sources.report) throw refuse(`is the archive's to say: ${HOW_TO_CORRECT}`);
    if (sources.feed && stored.patientIds.length > 0)
      throw refuse('came by HL7: change its patient where it was written');
  }
  if (next.resourceType !== 'ImagingStudy') return;
  const uids = objectsAt(next, 'identifier').filter(({ system }) => system === DICOM_UID);
  const ids = uids.map((uid) =>
    imagingStudyResourceId(textAt(uid, 'value')?.replace(/^urn:oid:/, '') ?? ''),
  );
  const others = await transaction.query(sql`
    SELECT FROM resources
    WHERE type = 'ImagingStudy' AND id = ANY (${ids}) AND sources ? 'study' AND NOT sources ? 'withdrawn'
      AND array_to_string(patient_ids, ',') <> ${patients}`);
  if (others.length > 0)
    throw refuse(`is not the patient of the archive's study of that UID: ${HOW_TO_CORRECT}`);
}
