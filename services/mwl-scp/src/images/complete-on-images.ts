import { formatDate, fromInstant } from '@gantry/dicom';
import type { Job, JobResult } from '@gantry/runtime';
import {
  patientResourceId,
  preferring,
  type ServiceContext,
  sql,
  type Transaction,
} from '@gantry/runtime';
import { findSteps } from '../steps/find-steps.ts';
import { updateProgress } from '../steps/order-progress.ts';
import { inOrderTrace } from '../steps/order-trace.ts';
import { lockSteps } from '../steps/status.ts';
import type { StoredStep } from '../steps/stored-step.ts';

interface SettledSeries {
  study_uid: string;
  accession: string;
  patient_issuer: string;
  patient_id: string;
  modality: string;
  calling_ae_title: string;
  instances: number;
}

type Context = Pick<ServiceContext, 'database' | 'site' | 'tracer'>;

/** Scanned requests, reports and annotations can come before the exam or long after it. */
const NOT_ACQUIRED = ['DOC', 'KO', 'OT', 'PR', 'REG', 'SEG', 'SR', ''];
/** Which of a study's steps a series is the result of. `today` is a DA value. */
function stepsOfSeries(
  steps: readonly StoredStep[],
  series: Pick<SettledSeries, 'modality' | 'calling_ae_title'>,
  today: string,
): StoredStep[] {
  const ofModality = steps.filter((step) => step.modality === series.modality);
  // An order for CR is often done as DX, so a study's only step takes any acquisition.
  const onlyStep = steps.length === 1 && !NOT_ACQUIRED.includes(series.modality) ? steps : [];
  const candidates = preferring(ofModality.length > 0 ? ofModality : onlyStep, (step) =>
    step.stations.includes(series.calling_ae_title),
  );
  const due = candidates.filter((step) => step.start.slice(0, 8) <= today);
  return due.length > 0 ? due : candidates.slice(0, 1);
}

/** Completes the steps of a study once its images have stopped coming. */
export function completeOnImages(context: Context, { subject: studyUid }: Job): Promise<JobResult> {
  return context.database.transaction(async (transaction) => {
    await lockSteps(transaction);
    const [coming] = await transaction.query<{ seconds: number }>(sql`
      SELECT extract(epoch FROM due_at - now())::float8 AS seconds FROM stored_series
      WHERE study_uid = ${studyUid} AND due_at > now() ORDER BY due_at DESC LIMIT 1`);
    if (coming) return { againInSeconds: coming.seconds };
    const all = await transaction.query<SettledSeries>(sql`
      UPDATE stored_series SET due_at = NULL WHERE study_uid = ${studyUid} AND due_at <= now()
      RETURNING *`);
    for (const series of all)
      await (series.instances > 0 ? complete : reopen)(context, transaction, series);
    return undefined;
  });
}

function stepsOfStudy({ site }: Context, transaction: Transaction, series: SettledSeries) {
  const patient = { issuer: series.patient_issuer, id: series.patient_id };
  const study = { studyUid: series.study_uid, accession: series.accession, patient };
  return findSteps(transaction, site.current.spec, study);
}

/** Tells the orders of the steps that have `changed`, and the audit trail. */
async function announce(
  transaction: Transaction,
  series: SettledSeries,
  steps: readonly StoredStep[],
  changed: readonly { order_id: string }[],
  reason: string,
) {
  for (const orderId of new Set(changed.map((step) => step.order_id)))
    await updateProgress(transaction, orderId);
  transaction.audit({
    kind: 'procedure-record',
    action: 'U',
    reason,
    patientIds: steps.map((step) => patientResourceId(step.patient.identity)),
    entities: [{ type: 'study', id: series.study_uid }],
  });
}

async function complete(context: Context, transaction: Transaction, series: SettledSeries) {
  const { site, tracer } = context;
  const found = await stepsOfStudy(context, transaction, series);
  if (!found.samePatient) return;
  const today = formatDate(fromInstant(new Date(), site.current.spec.timeZone));
  const steps = stepsOfSeries(found.steps, series, today);
  const ids = steps.map((step) => step.id);
  // Where a device has sent MPPS, that alone says when the work is done.
  const completed = await transaction.query<{ order_id: string }>(sql`
    UPDATE steps SET performed_status = 'COMPLETED', completed_by_images_at = now(), changed_at = now()
    WHERE id = ANY (${ids}::bigint[]) AND status IN ('SCHEDULED', 'ARRIVED', 'STARTED')
      AND NOT EXISTS (SELECT FROM performances WHERE step = ANY (${ids}::bigint[]))
    RETURNING order_id`);
  if (completed.length === 0) return;
  const attributes = { 'dicom.calling_ae_title': series.calling_ae_title };
  const reason = 'completed by the arrival of images, without MPPS';
  await inOrderTrace(tracer, 'complete step on images', steps, { attributes }, () =>
    announce(transaction, series, steps, completed, reason),
  );
}

/** A step that images alone had completed is open again once they have all been rejected or moved away. */
async function reopen(context: Context, transaction: Transaction, series: SettledSeries) {
  const { steps, samePatient } = await stepsOfStudy(context, transaction, series);
  const reopened = await transaction.query<{ order_id: string }>(sql`
    UPDATE steps SET performed_status = NULL, completed_by_images_at = NULL, changed_at = now()
    WHERE ${samePatient} AND id = ANY (${steps.map((step) => step.id)}::bigint[])
      -- Beyond that, the series that are left may have been forgotten.
      AND completed_by_images_at > now() - interval '29 days'
      AND NOT EXISTS (SELECT FROM performances WHERE step = steps.id)
      AND NOT EXISTS (
        SELECT FROM stored_series left_over
        WHERE (left_over.study_uid IN (steps.study_uid, ${series.study_uid}) OR left_over.accession = nullif(steps.accession, ''))
          AND instances > 0 AND left_over.modality <> ALL (${NOT_ACQUIRED.filter((one) => one !== series.modality)}))
    RETURNING order_id`);
  if (reopened.length === 0) return;
  const reason = 'open again, as the images that had completed it have left the study';
  await announce(transaction, series, steps, reopened, reason);
}
