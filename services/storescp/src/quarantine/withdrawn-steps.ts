import { type PerformedStepChanged, StepStatus } from '@gantry/proto';
import { type Queryable, type ServiceContext, sql, type Transaction } from '@gantry/runtime';
import { lockStudyWithClaims } from '../filing/earlier-claims.ts';
import { touchedStudies } from '../filing/facts.ts';
import { settleStudy } from '../filing/settle.ts';
import { lockFacts } from '../filing/study.ts';
import type { Image } from '../ingest/image.ts';

/** PS3.16 CID 9300. */
const INCORRECT_WORKLIST_ENTRY = { value: '110514', scheme: 'DCM' };

/**
 * Only under the wrong study or patient: a device that sends the series again for the right patient
 * may keep the series' UID and the reference to the step.
 */
export async function isWithdrawn(database: Queryable, image: Image): Promise<boolean> {
  if (!image.policy.storage.hideIncorrectWorklistEntry) return false;
  const steps = await database.query(sql`
    SELECT 1 FROM withdrawn_steps
    WHERE (uid = ${image.performedStepUid} OR series_uids @> ARRAY[${image.seriesInstanceUid}])
      AND (${image.studyInstanceUid} = ANY(study_uids) OR patient_id = ${image.patient.id})`);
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
  await lockFacts(transaction, 'change');
  const first = await transaction.query(sql`
    INSERT INTO withdrawn_steps (uid, patient_id, study_uids, series_uids)
    VALUES (${uid}, ${patientId}, ${studyInstanceUids}, ${seriesUids})
    ON CONFLICT DO NOTHING RETURNING 1`);
  if (first.length === 0) return;
  for (const studyUid of await touchedStudies(transaction, {
    lookupKeys: [patientId],
    uids: studyInstanceUids,
  })) {
    await lockStudyWithClaims(context, transaction, studyUid);
    const mistaken = await transaction.query(sql`
      UPDATE claims SET wrong_entry = true
      WHERE study_uid = ${studyUid} AND (series_uid = ANY (${seriesUids}) OR said ->> 'performedStepUid' = ${uid})
        AND (said ->> 'studyInstanceUid' = ANY (${studyInstanceUids}) OR said -> 'patient' ->> 'id' = ${patientId})
      RETURNING 1`);
    if (mistaken.length > 0) await settleStudy(context, transaction, studyUid);
  }
}
