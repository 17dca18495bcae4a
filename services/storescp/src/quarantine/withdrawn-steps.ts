import { type PerformedStepChanged, StepStatus } from '@gantry/proto';
import { type Queryable, type ServiceContext, sql, type Transaction } from '@gantry/runtime';
import { lockAllStudies } from '../filing/study.ts';
import type { Image } from '../ingest/image.ts';
import type { Hold } from './reasons.ts';
import { withdraw } from './withdraw.ts';

/** PS3.16 CID 9300. */
const INCORRECT_WORKLIST_ENTRY = { value: '110514', scheme: 'DCM' };

export const WRONG_ENTRY: Hold = {
  reason: 'incorrect-worklist-entry',
  detail: 'Its procedure step was discontinued: incorrect worklist entry selected',
};

/**
 * Only under the wrong study or patient: a device that sends the series again for the right patient
 * may keep the series' UID and the reference to the step.
 */
export async function isWithdrawn(database: Queryable, image: Image): Promise<boolean> {
  if (!image.policy.storage.hideIncorrectWorklistEntry) return false;
  const steps = await database.query(sql`
    SELECT 1 FROM withdrawn_steps
    WHERE (uid = ${image.performedStepUid} OR series_uids @> ARRAY[${image.seriesInstanceUid}])
      AND (${image.studyInstanceUid} = ANY(study_uids) OR patient_id = ${image.receivedPatient.id})`);
  return steps.length > 0;
}

export async function onPerformedStep(
  context: ServiceContext,
  step: PerformedStepChanged,
  transaction: Transaction,
): Promise<void> {
  const { value, scheme } = step.discontinuationReason ?? {};
  const wrongEntry =
    value === INCORRECT_WORKLIST_ENTRY.value && scheme === INCORRECT_WORKLIST_ENTRY.scheme;
  if (step.status !== StepStatus.DISCONTINUED || !wrongEntry) return;
  if (!context.site.current.spec.storage.hideIncorrectWorklistEntry) return;

  const { sopInstanceUid: uid, studyInstanceUids } = step;
  const patientId = step.patient?.identity?.id ?? '';
  const seriesUids = step.series.map((series) => series.seriesInstanceUid);
  await lockAllStudies(transaction);
  const first = await transaction.query(sql`
    INSERT INTO withdrawn_steps (uid, patient_id, study_uids, series_uids)
    VALUES (${uid}, ${patientId}, ${studyInstanceUids}, ${seriesUids})
    ON CONFLICT DO NOTHING RETURNING 1`);
  // A repeat of the event must not undo what a person has released since.
  if (first.length === 0) return;
  const which = sql`
    i.series_key IN (
      SELECT key FROM series WHERE uid = ANY(${seriesUids})
      UNION SELECT series_key FROM instances WHERE performed_step_uid = ${uid} AND performed_step_uid <> '')
    AND (se.uid = ANY(${seriesUids}) OR i.performed_step_uid = ${uid})
    AND (st.uid = ANY(${studyInstanceUids}) OR i.received_patient ->> 'id' = ${patientId})`;
  await withdraw(context, transaction, which, WRONG_ENTRY);
}
