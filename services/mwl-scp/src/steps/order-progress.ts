import { type PatientIdentity, StepStatus } from '@gantry/proto';
import { patientResourceId, sql, type Transaction } from '@gantry/runtime';
import { OPEN_STATUSES, progressOf, type StepProgress } from './status.ts';

/** Works out an order's progress from its steps, and publishes it if it has changed. */
export async function updateProgress(transaction: Transaction, orderId: string): Promise<void> {
  const steps = await transaction.query<StepProgress & PatientIdentity>(sql`
    SELECT ordered_status, performed_status, patient_issuer AS issuer, patient_id AS id
    FROM steps WHERE order_id = ${orderId}`);
  const progress = progressOf(steps);
  const [changed] = await transaction.query<{ version: number; imported: boolean }>(sql`
    UPDATE orders SET progress = ${progress}, progress_version = progress_version + 1
    WHERE id = ${orderId} AND progress IS DISTINCT FROM ${progress}
    RETURNING progress_version AS version, imported`);
  const [step] = steps;
  const isOpen = steps.some((one) => OPEN_STATUSES.includes(one.ordered_status));
  if (!changed || changed.imported || !step || !(progress || isOpen)) return;
  const patient = { issuer: step.issuer, id: step.id };
  transaction.publish('OrderProgressed', patientResourceId(patient), {
    orderId,
    version: changed.version,
    patient,
    status: StepStatus[progress ?? 'SCHEDULED'],
    occurredAt: new Date(),
  });
}
