import { type PatientIdentity, StepStatus } from '@gantry/proto';
import type { Publisher } from '@gantry/runtime';
import { patientResourceId, sql, type Transaction } from '@gantry/runtime';
import { OPEN_STATUSES, progressOf, type StepProgress } from './status.ts';

type StepRow = StepProgress & PatientIdentity & { changedAt: Date };

const stepsOf = (transaction: Transaction, orderId: string) =>
  transaction.query<StepRow>(sql`
    SELECT ordered_status, performed_status, patient_issuer AS issuer, patient_id AS id, changed_at AS "changedAt"
    FROM steps WHERE order_id = ${orderId} ORDER BY changed_at DESC`);

function publish(
  transaction: Transaction,
  orderId: string,
  version: number,
  steps: StepRow[],
  at?: Date,
) {
  const [step] = steps;
  const progress = progressOf(steps);
  const isOpen = steps.some((one) => OPEN_STATUSES.includes(one.ordered_status));
  if (!step || !(progress || isOpen)) return;
  const patient = { issuer: step.issuer, id: step.id };
  transaction.publish('OrderProgressed', patientResourceId(patient), {
    orderId,
    version,
    patient,
    status: StepStatus[progress ?? 'SCHEDULED'],
    occurredAt: at ?? step.changedAt,
  });
}

/** Works out an order's progress from its steps, and publishes it if it has changed. */
export async function updateProgress(transaction: Transaction, orderId: string): Promise<void> {
  const steps = await stepsOf(transaction, orderId);
  const progress = progressOf(steps);
  const [changed] = await transaction.query<{ version: number; imported: boolean }>(sql`
    UPDATE orders SET progress = ${progress}, progress_version = progress_version + 1
    WHERE id = ${orderId} AND progress IS DISTINCT FROM ${progress}
    RETURNING progress_version AS version, imported`);
  if (changed && !changed.imported)
    publish(transaction, orderId, changed.version, steps, new Date());
}

export const republishProgress: Publisher = async (transaction, { after, limit, since }) => {
  const orders = await transaction.query<{ id: string; version: number }>(sql`
    SELECT id, progress_version AS version FROM orders
    WHERE id > ${after} AND progress_version > 0 AND NOT imported
      AND EXISTS (SELECT FROM steps WHERE order_id = orders.id AND changed_at >= ${since})
    ORDER BY id LIMIT ${limit}`);
  for (const { id, version } of orders)
    publish(transaction, id, version, await stepsOf(transaction, id));
  return orders.at(-1)?.id;
};
