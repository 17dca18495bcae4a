import { type Queryable, type Sql, sql, type TraceContext } from '@gantry/runtime';

/** The kind of job that sends the messages of the route that is its subject. */
export const SEND_HL7 = 'send-hl7';

export interface Outgoing extends TraceContext {
  /** The journal's id, if the message is forwarded. */
  messageId: string | null;
  type: string;
  controlId: string;
  /** ER7. */
  content: string;
  encoding: string;
  patientIds: string[];
}

export interface Queued extends Outgoing {
  id: number;
  failed: boolean;
  attempts: number;
  rejections: number;
}

export function insertDeliveries(routes: string[], message: Outgoing): Sql {
  return sql`
    INSERT INTO deliveries (
      route, message_id, type, control_id, content, encoding, patient_ids, traceparent, tracestate
    )
    SELECT unnest(${routes}::text[]), ${message.messageId}::uuid, ${message.type},
      ${message.controlId}, ${message.content}, ${message.encoding}, ${message.patientIds}::text[],
      ${message.traceparent}, ${message.tracestate}`;
}

/** The message whose turn it is. With `blocking`, that may be one that has failed. */
export async function headOf(database: Queryable, route: string, blocking: boolean) {
  const [head] = await database.query<Queued>(sql`
    SELECT id, message_id AS "messageId", type, control_id AS "controlId", encoding,
      CASE WHEN NOT failed THEN content ELSE '' END AS content,
      patient_ids AS "patientIds", traceparent, tracestate, failed, attempts, rejections
    FROM deliveries WHERE route = ${route} AND (${blocking} OR NOT failed) ORDER BY id LIMIT 1`);
  return head;
}

export interface Setback {
  error: string;
  rejected: boolean;
  failed: boolean;
}

export async function recordSetback(database: Queryable, id: number, setback: Setback) {
  await database.query(sql`
    UPDATE deliveries SET
      attempts = attempts + 1, rejections = rejections + ${Number(setback.rejected)},
      failed = ${setback.failed}, last_error = ${setback.error}
    WHERE id = ${id}`);
}

export function backlog(database: Queryable) {
  return database.query<{
    route: string;
    waiting: number;
    failed: number;
    oldestSeconds: number;
  }>(sql`
    SELECT route, count(*) FILTER (WHERE NOT failed) AS waiting, count(*) FILTER (WHERE failed) AS failed,
      coalesce(extract(epoch FROM now() - min(queued_at) FILTER (WHERE NOT failed)), 0)::float8
        AS "oldestSeconds"
    FROM deliveries GROUP BY route ORDER BY route`);
}
