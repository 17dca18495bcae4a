// The archive's copy of the orders. Events fill it, and the worklist is asked for what it lacks.

import { type MatchedOrder, type OrderChanged, StepStatus } from '@gantry/proto';
import { holdingIn, namedPatient, type Queryable, sql, type TraceContext } from '@gantry/runtime';
import type { Order, OrderState } from '../filing/facts.ts';
import { jsonb } from './attributes.ts';

function stateOf(
  order: OrderChanged | MatchedOrder,
  { traceparent, tracestate }: TraceContext,
): OrderState {
  const { orderId, encounterId, cameWith, patient } = order;
  const movedFrom =
    'movedFrom' in order && order.movedFrom ? namedPatient(order.movedFrom) : undefined;
  return {
    orderId,
    encounterId,
    patient: namedPatient(cameWith ?? patient),
    movedFrom,
    traceparent,
    tracestate,
  };
}

export interface StudyNumbers {
  uid: string;
  accessionNumber: string;
}

/**
 * Returns all the numbers that the order has had, or none if the event is old. A study that it no
 * longer lists counts as cancelled, since images may have been made under it.
 */
export async function saveOrder(database: Queryable, event: OrderChanged, trace: TraceContext) {
  const state = stateOf(event, trace);
  const steps = event.steps.map((step) => ({
    study_uid: step.studyInstanceUid,
    accession_number: step.accessionNumber,
    cancelled: step.status === StepStatus.CANCELED,
  }));
  return database.query<StudyNumbers>(sql`
    WITH known AS (SELECT * FROM orders WHERE id = ${event.orderId}), steps AS (
      SELECT * FROM jsonb_to_recordset(${jsonb(steps)}::jsonb)
        AS steps (study_uid text, accession_number text, cancelled boolean)
      UNION ALL SELECT study_uid, accession_number, true FROM known)
    INSERT INTO orders (id, study_uid, accession_number, version, patient_id, cancelled, state)
    SELECT ${event.orderId}, study_uid, accession_number, ${event.version}, ${state.patient.id},
      bool_and(cancelled), ${jsonb(state)}::jsonb
    FROM steps WHERE NOT EXISTS (SELECT FROM known WHERE version > ${event.version})
    GROUP BY study_uid, accession_number
    ON CONFLICT (id, study_uid, accession_number) DO UPDATE SET
      (version, patient_id, cancelled) = (excluded.version, excluded.patient_id, excluded.cancelled),
      -- The exam stays in the trace that placed the order.
      state = excluded.state || jsonb_build_object(
        'traceparent', orders.state -> 'traceparent', 'tracestate', orders.state -> 'tracestate')
    RETURNING study_uid AS uid, accession_number AS "accessionNumber"`);
}

/** An order that no event has told of: one from a worklist file, from before an upgrade, or on its way. */
export async function noteMatchedOrder(database: Queryable, order: MatchedOrder): Promise<void> {
  const state = stateOf(order, order);
  const id = order.orderId || order.importedId;
  await database.query(sql`
    INSERT INTO orders (id, study_uid, accession_number, version, patient_id, cancelled, state)
    SELECT ${id}, ${order.studyInstanceUid}, ${order.accessionNumber}, ${order.version},
      ${state.patient.id}, ${order.cancelled}, ${jsonb(state)}::jsonb
    WHERE NOT EXISTS (SELECT FROM orders WHERE id = ${id} AND version > ${order.version})
    ON CONFLICT DO NOTHING`);
}

export async function ordersOf(
  database: Queryable,
  uid: string,
  accessionNumbers: readonly string[],
): Promise<Order[]> {
  const rows = await database.query<Omit<Order, keyof OrderState> & { state: OrderState }>(sql`
    SELECT id, version, study_uid AS "studyInstanceUid", accession_number AS "accessionNumber", cancelled, state,
      extract(epoch FROM placed_at)::float8 * 1000 AS "placedAt"
    FROM orders WHERE study_uid = ${uid} OR accession_number = ANY (${accessionNumbers.filter(Boolean)})
    ORDER BY id, study_uid`);
  return rows.map(({ state, ...row }) => ({ ...row, ...state }));
}

/** Whether the worklist could tell no more of a study than the archive has heard or asked already. */
export async function knowsOrdersOf(
  database: Queryable,
  uid: string,
  accessionNumber: string,
): Promise<boolean> {
  const known = await database.query(sql`
    SELECT FROM orders WHERE study_uid = ${uid}
    UNION ALL
    SELECT FROM claims WHERE study_uid = ${uid} AND ${accessionNumber} IN (accession_number, '')
    LIMIT 1`);
  return known.length > 0;
}

/**
 * Takes back an order that was kept outside the database at some time. It yields to what has been
 * heard since, and to the owner's next word, whose versions may have started over.
 */
export async function restoreOrder(database: Queryable, order: Order, at: Date): Promise<void> {
  const { id, version, studyInstanceUid, accessionNumber, cancelled, placedAt, ...state } = order;
  await database.query(sql`
    INSERT INTO orders AS old (id, study_uid, accession_number, version, patient_id, cancelled, state, placed_at)
    VALUES (${id}, ${studyInstanceUid}, ${accessionNumber}, -1, ${state.patient.id}, ${cancelled},
      ${jsonb(state)}::jsonb, ${new Date(placedAt)})
    ON CONFLICT (id, study_uid, accession_number) DO UPDATE SET
      (patient_id, cancelled, state) = (excluded.patient_id, excluded.cancelled, excluded.state)
    WHERE old.version < 0 OR old.version < ${version} AND old.placed_at <= ${at}`);
}

/** One from a worklist file has no owner. */
export const heldOrders = holdingIn(sql`
  SELECT id AS key, max(version)::text AS state FROM orders WHERE state ->> 'orderId' <> '' GROUP BY id`);
