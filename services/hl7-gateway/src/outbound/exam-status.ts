import { newControlId } from '@gantry/hl7';
import { StepStatus } from '@gantry/proto';
import { activeTraceContext, type EventHandler, type LiveSite, sql } from '@gantry/runtime';
import type { Entry } from '../records/entry.ts';
import type { Outbound } from './outbound.ts';
import { statusMessage } from './status-message.ts';

/** HL7 table 0038. */
const orderStatuses: Partial<Record<StepStatus, string>> = {
  [StepStatus.SCHEDULED]: 'SC',
  [StepStatus.STARTED]: 'IP',
  [StepStatus.COMPLETED]: 'CM',
  [StepStatus.DISCONTINUED]: 'DC',
};

/** Tells the RIS how an exam goes: once for each change, and never an outdated one. */
export function examStatusHandler(
  site: LiveSite,
  outbound: Outbound,
): EventHandler<'OrderProgressed'> {
  return async ({ orderId, version, occurredAt, ...event }, transaction) => {
    if (!site.current.spec.hl7.routes.some((route) => route.examStatus)) return;
    const [row] = await transaction.query<{ order: Entry; patient: Entry }>(sql`
      SELECT orders.entry AS "order", patients.entry AS patient
      FROM records orders JOIN records patients ON patients.key = 'Patient/' || orders.owner
      WHERE orders.key = ${`ServiceRequest/${orderId}`}`);
    const patient = row?.patient.patient;
    // An order that came over FHIR has no RIS to tell.
    if (!row?.order.order || !patient) return;
    const status = orderStatuses[event.status] ?? '';
    await transaction.lock(`progress/${orderId}`);
    const [before] = await transaction.query<{ version: number; status: string }>(sql`
      SELECT version, status FROM exam_progress WHERE order_id = ${orderId}`);
    if (before && before.version >= version) return;
    await transaction.query(sql`
      INSERT INTO exam_progress VALUES (${orderId}, ${version}, ${status})
      ON CONFLICT (order_id) DO UPDATE SET version = excluded.version, status = excluded.status`);
    const routes = outbound
      .routesOf(row.order.order.origin.sender)
      .filter((route) => route.examStatus);
    if (!status || status === before?.status || routes.length === 0) return;
    const controlId = newControlId();
    const change = { order: row.order, patient, status, controlId, siteName: site.current.name };
    outbound.enqueue(transaction, routes, {
      messageId: null,
      type: 'ORM^O01',
      controlId,
      content: statusMessage({ ...change, occurredAt: occurredAt ?? new Date() }),
      encoding: 'US-ASCII',
      patientIds: [row.order.owner ?? ''],
      ...activeTraceContext(),
    });
  };
}
