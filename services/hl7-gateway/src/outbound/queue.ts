import { type Queryable, type Sql, sql, type TraceContext } from '@gantry/runtime';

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
  due: boolean;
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
      CASE WHEN next_attempt_at <= now() AND NOT failed THEN content ELSE '' END AS content,
      patient_ids AS "patientIds", traceparent, tracestate, failed, attempts, rejections,
      next_attempt_at <= now() AS due
    FROM deliveries WHERE route = ${route} AND (${blocking} OR NOT failed) ORDER BY id LIMIT 1`);
  return head;
}

/** Takes or renews the right to send on a route. One replica has it, which keeps the order. */
export async function holdLease(
  database: Queryable,
  route: string,
  holder: string,
  seconds: number,
) {
  const held = await database.query(sql`
    INSERT INTO route_leases VALUES (${route}, ${holder}, now() + make_interval(secs => ${seconds}))
    ON CONFLICT (route) DO UPDATE SET holder = excluded.holder, expires_at = excluded.expires_at
    WHERE route_leases.holder = excluded.holder OR route_leases.expires_at < now()
    RETURNING 1`);
  return held.length > 0;
}

export async function releaseLease(database: Queryable, route: string, holder: string) {
  await database.query(sql`DELETE FROM route_leases WHERE route = ${route} AND holder = ${holder}`);
}

export interface Setback {
  error: string;
  rejected: boolean;
  failed: boolean;
  pauseSeconds: number;
}

export async function recordSetback(database: Queryable, id: number, setback: Setback) {
  await database.query(sql`
    UPDATE deliveries SET
      attempts = attempts + 1, rejections = rejections + ${Number(setback.rejected)},
      failed = ${setback.failed}, last_error = ${setback.error},
      next_attempt_at = now() + make_interval(secs => ${setback.pauseSeconds})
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
