import { type DataSet, Tag } from '@gantry/dicom';
import type { Publisher } from '@gantry/runtime';
import { patientResourceId, preferring, sql, type Transaction } from '@gantry/runtime';
import type { HospitalSiteSpec } from '@gantry/site';
import { textOf } from '../steps/attributes.ts';
import { findSteps } from '../steps/find-steps.ts';
import { updateProgress } from '../steps/order-progress.ts';
import { OPEN_STATUSES } from '../steps/status.ts';
import { SELECT_STORED_STEPS, type StoredStep } from '../steps/stored-step.ts';
import { changeEvent, type PerformedStep, pickedByMistake } from './performed-step.ts';
import { loadPerformed, updatePerformed } from './performed-store.ts';

/** The scheduled steps that one item of the Scheduled Step Attributes Sequence means. */
async function referencedSteps(
  transaction: Transaction,
  site: HospitalSiteSpec,
  attributes: DataSet,
  reference: DataSet,
) {
  const patient = {
    id: textOf(attributes, Tag.PatientID),
    issuer: textOf(attributes, Tag.IssuerOfPatientID),
  };
  const { steps, samePatient, byUid } = await findSteps(transaction, site, {
    studyUid: textOf(reference, Tag.StudyInstanceUID),
    accession: textOf(reference, Tag.AccessionNumber),
    patient,
  });
  // Work on one patient never closes the step of another.
  if (!samePatient && !(byUid && patient.id === '')) return [];
  const stepId = textOf(reference, Tag.ScheduledProcedureStepID);
  const procedureId = textOf(reference, Tag.RequestedProcedureID);
  const ofProcedure = preferring(steps, (step) => step.procedure_id === procedureId);
  const named = ofProcedure.filter((step) => step.step_id === stepId);
  if (named.length > 0) return named;
  const modality = textOf(attributes, Tag.Modality);
  const likely = preferring(ofProcedure, (step) => step.modality === modality);
  return preferring(likely, (step) => OPEN_STATUSES.includes(step.status)).slice(0, 1);
}

/** Links a performed step to the scheduled steps that it refers to, and returns them all. */
export async function linkSteps(
  transaction: Transaction,
  site: HospitalSiteSpec,
  performed: PerformedStep,
) {
  const { sopInstanceUid, attributes } = performed;
  const linked = await linkedSteps(transaction, sopInstanceUid);
  const earlierOrders = new Set(linked.map((step) => step.order_id));
  for (const reference of attributes.items(Tag.ScheduledStepAttributesSequence)) {
    const steps = await referencedSteps(transaction, site, attributes, reference);
    const ids = steps.filter((step) => !earlierOrders.has(step.order_id)).map((step) => step.id);
    if (ids.length === 0) continue;
    await transaction.query(sql`
      INSERT INTO performances SELECT ${sopInstanceUid}, unnest(${ids}::bigint[])
      ON CONFLICT DO NOTHING`);
  }
  const steps = await linkedSteps(transaction, sopInstanceUid);
  return { steps, added: steps.length > linked.length };
}

export function linkedSteps(transaction: Transaction, sopInstanceUid: string) {
  return transaction.query<StoredStep>(sql`
    ${SELECT_STORED_STEPS} JOIN performances p ON p.step = s.id
    WHERE p.sop_instance_uid = ${sopInstanceUid}
    ORDER BY s.id`);
}

/** Carries a performed step's state to its scheduled steps and orders, and publishes it. */
export async function propagate(
  transaction: Transaction,
  performed: PerformedStep,
  steps: StoredStep[],
) {
  if (pickedByMistake(performed.attributes)) {
    // The patient has not been examined, so the step goes back on the list.
    await transaction.query(sql`
      WITH mistaken AS (
        UPDATE performances SET superseded = true
        WHERE sop_instance_uid = ${performed.sopInstanceUid} RETURNING step)
      UPDATE steps SET completed_by_images_at = NULL WHERE id IN (SELECT step FROM mistaken)`);
  }
  // A step that is done stays done when a device appends to it. Images count until MPPS has ended.
  await transaction.query(sql`
    UPDATE steps s SET
      performed_status = (
        SELECT CASE
          WHEN bool_or(m.status = 'COMPLETED') THEN 'COMPLETED'
          WHEN bool_and(m.status = 'DISCONTINUED') THEN 'DISCONTINUED'
          WHEN s.completed_by_images_at IS NOT NULL THEN 'COMPLETED'
          WHEN count(*) > 0 THEN 'STARTED'
        END
        FROM performances p JOIN performed_steps m USING (sop_instance_uid)
        WHERE p.step = s.id AND NOT p.superseded),
      changed_at = now(),
      fresh_at = greatest(fresh_at, now())
    WHERE id = ANY (${steps.map((step) => step.id)}::bigint[])`);
  for (const orderId of new Set(steps.map((step) => step.order_id))) {
    await updateProgress(transaction, orderId);
  }
  publish(transaction, performed, steps);
}

function publish(transaction: Transaction, performed: PerformedStep, steps: StoredStep[]): void {
  const event = changeEvent(performed, steps);
  transaction.publish('PerformedStepChanged', patientResourceId(event.patient.identity), event);
}

export const republishPerformed: Publisher = async (transaction, { after, limit, since }) => {
  const rows = await transaction.query<{ uid: string }>(sql`
    SELECT sop_instance_uid AS uid FROM performed_steps
    WHERE sop_instance_uid > ${after} AND changed_at >= ${since} ORDER BY 1 LIMIT ${limit}`);
  for (const { uid } of rows) {
    const performed = await loadPerformed(transaction, uid);
    if (performed) publish(transaction, performed, await linkedSteps(transaction, uid));
  }
  return rows.at(-1)?.uid;
};

/** Links performed steps to an order that has come after them. */
export async function reconcile(
  transaction: Transaction,
  site: HospitalSiteSpec,
  sopInstanceUids: readonly string[],
) {
  for (const uid of sopInstanceUids) {
    const stored = await loadPerformed(transaction, uid);
    if (!stored) continue;
    const { steps, added } = await linkSteps(transaction, site, stored);
    if (!added) continue;
    const performed = { ...stored, version: stored.version + 1 };
    await updatePerformed(transaction, performed);
    await propagate(transaction, performed, steps);
  }
}
