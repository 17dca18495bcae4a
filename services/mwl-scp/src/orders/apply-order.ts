import { uidFromUuid } from '@gantry/dicom';
import type { OrderChanged } from '@gantry/proto';
import type { Received } from '@gantry/runtime';
import {
  loadPatients,
  namedPatient,
  resourceId,
  type Sql,
  sql,
  type Transaction,
} from '@gantry/runtime';
import type { HospitalSiteSpec } from '@gantry/site';
import { queueCompletion } from '../images/stored-series.ts';
import { reconcile } from '../mpps/performances.ts';
import { PATIENT_COLUMNS } from '../patients/patient-columns.ts';
import { listedPatient } from '../patients/patients.ts';
import { updateProgress } from '../steps/order-progress.ts';
import { stepRow } from '../steps/scheduled-item.ts';
import { lockSteps } from '../steps/status.ts';

type StepRow = ReturnType<typeof stepRow>;

/** Makes each order's steps what its event says. An older or repeated event changes nothing. */
export async function applyOrders(
  orders: readonly Received<OrderChanged>[],
  transaction: Transaction,
  site: HospitalSiteSpec,
  { imported = false } = {},
) {
  const { timeZone } = site;
  const named = orders.map((one) => ({
    ...one,
    ordered: namedPatient(one.event.cameWith ?? one.event.patient),
  }));
  await lockSteps(transaction);
  // The exam stays in the trace that placed the order, whichever message changes it.
  const written = named.map(({ event, trace, ordered }) =>
    transaction.query<{ received_at: Date; progress: string | null }>(sql`
      INSERT INTO orders AS old (id, version, imported, encounter_id, traceparent, tracestate, patient)
      VALUES (${event.orderId}, ${event.version}, ${imported}, ${event.encounterId},
              ${trace.traceparent}, ${trace.tracestate}, ${sql.json(ordered)})
      ON CONFLICT (id) DO UPDATE
      SET version = excluded.version, encounter_id = excluded.encounter_id, patient = excluded.patient
      WHERE old.version < excluded.version
      RETURNING received_at, progress`),
  );
  const [saved, patients] = await Promise.all([
    Promise.all(written),
    loadPatients(
      transaction,
      site,
      named.map(({ ordered }) => ordered.id),
    ),
  ]);
  const changed = named.flatMap(({ event: { orderId, steps }, ordered }, at) => {
    const [order] = saved[at] ?? [];
    if (!order) return [];
    const rows = steps.map((step) => {
      const studyInstanceUid = step.studyInstanceUid || uidFromUuid(resourceId('Study', orderId));
      return stepRow({ ...step, studyInstanceUid }, order.received_at, timeZone);
    });
    return { ...order, orderId, rows, patient: listedPatient(patients, ordered, timeZone) };
  });
  const awaited = await Promise.all(
    changed.map(({ orderId, rows, patient }) => writeSteps(transaction, orderId, rows, patient)),
  );
  for (const [at, { orderId, progress }] of changed.entries()) {
    if (awaited[at]) await reconcile(transaction, site, awaited[at]);
    if (progress) await updateProgress(transaction, orderId);
  }
}

/** Returns the performed steps, if any, that came before their order. */
async function writeSteps(
  transaction: Transaction,
  orderId: string,
  rows: StepRow[],
  patient: Sql,
) {
  const news = rows.map((row) => ({ ...row, item: `\\x${row.item.toString('hex')}` }));
  const studies = rows.map((row) => row.study_uid);
  const accessions = rows.map((row) => row.accession).filter(Boolean);
  const [result] = await transaction.query<{ awaited: string[] | null; early: string[] }>(sql`
    WITH news AS (
      SELECT DISTINCT ON (study_uid, step_id) *
      FROM jsonb_to_recordset(${sql.json(news)}) AS news (
        study_uid text, step_id text, accession text, procedure_id text, modality text,
        stations text[], start text, item bytea, keys jsonb, ordered_status text,
        starts_at timestamptz)
    ), rescheduled AS (
      -- A discontinued step that gets a new start is to be tried again.
      UPDATE performances SET superseded = true
      WHERE step IN (
        SELECT id FROM steps JOIN news USING (study_uid, step_id)
        WHERE order_id = ${orderId} AND performed_status = 'DISCONTINUED'
          AND steps.start <> news.start)
    ), written AS (
      INSERT INTO steps AS old (
        order_id, study_uid, step_id, accession, procedure_id, modality, stations, start, item,
        keys, ordered_status, fresh_at, ${PATIENT_COLUMNS})
      SELECT ${orderId}, study_uid, step_id, accession, procedure_id, modality, stations, start,
             item, keys, ordered_status, greatest(starts_at, now()), ${patient}
      FROM news
      ON CONFLICT (order_id, study_uid, step_id) DO UPDATE SET
        (accession, procedure_id, modality, stations, start, item, keys, ordered_status, fresh_at,
         changed_at, ${PATIENT_COLUMNS})
        = (excluded.accession, excluded.procedure_id, excluded.modality, excluded.stations,
           excluded.start, excluded.item, excluded.keys, excluded.ordered_status,
           excluded.fresh_at, now(), ${patient}),
        performed_status = CASE
          WHEN old.performed_status = 'DISCONTINUED' AND old.start <> excluded.start THEN NULL
          ELSE old.performed_status
        END
    ), withdrawn AS (
      UPDATE steps SET (ordered_status, changed_at, ${PATIENT_COLUMNS}) = ('CANCELED', now(), ${patient})
      WHERE order_id = ${orderId}
        AND (study_uid, step_id) NOT IN (SELECT study_uid, step_id FROM news)
    ), early_images AS (
      UPDATE stored_series SET due_at = now()
      WHERE (study_uid = ANY (${studies}::text[]) OR accession = ANY (${accessions}::text[]))
        AND due_at IS NULL AND instances > 0
        AND NOT EXISTS (SELECT FROM steps WHERE order_id = ${orderId})
        AND stored_series.order_id IN ('', ${orderId})
      RETURNING study_uid
    )
    SELECT array_agg(DISTINCT sop_instance_uid) AS awaited,
      ARRAY(SELECT study_uid FROM early_images) AS early
    FROM performed_references r
    WHERE (study_uid = ANY (${studies}::text[]) OR accession = ANY (${accessions}::text[]))
      AND NOT EXISTS (SELECT FROM steps WHERE order_id = ${orderId})`);
  for (const studyUid of result?.early ?? []) queueCompletion(transaction, studyUid);
  return result?.awaited;
}
