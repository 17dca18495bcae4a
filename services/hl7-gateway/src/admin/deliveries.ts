import {
  HttpError,
  nextPage,
  numberCursor,
  OPERATIONS_READ,
  OPERATIONS_WRITE,
  pageLimit,
  type ServiceContext,
  type Sql,
  sql,
} from '@gantry/runtime';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { Outbound } from '../outbound/outbound.ts';
import { SEND_HL7 } from '../outbound/queue.ts';

const filters = z.strictObject({
  state: z.enum(['failed', 'waiting']).optional(),
  route: z
    .string()
    .max(63)
    .regex(/^[a-z0-9.-]+$/)
    .optional(),
  limit: pageLimit(),
  cursor: numberCursor,
  after: numberCursor,
});

const byId = z.object({ id: z.coerce.number().int().min(1) });

export function addOutboundRoutes({ http, database }: ServiceContext, outbound: Outbound): void {
  http.get('/messaging/v1/routes', OPERATIONS_READ, async () => ({
    routes: await outbound.queues(),
  }));

  http.get('/messaging/v1/deliveries', OPERATIONS_READ, async (request, reply) => {
    const {
      state = null,
      route = null,
      after = 0,
      cursor = after,
      limit,
    } = filters.parse(request.query);
    const deliveries = await database.query<{ id: number }>(sql`
      SELECT id, route, CASE WHEN failed THEN 'failed' ELSE 'waiting' END AS state,
        message_id AS "messageId", type, control_id AS "controlId", queued_at AS "queuedAt",
        attempts, last_error AS "lastError",
        (SELECT greatest(due_at, deliveries.queued_at) FROM jobs
         WHERE kind = ${SEND_HL7} AND subject = route AND NOT failed AND NOT cancelled) AS "nextAttemptAt"
      FROM deliveries
      WHERE id > ${cursor} AND route = coalesce(${route}, route)
        AND failed = coalesce(${state && state === 'failed'}, failed)
      ORDER BY id LIMIT ${limit}`);
    return { deliveries, next: nextPage(reply, deliveries, limit, ({ id }) => id) };
  });

  async function change(request: FastifyRequest, statement: (id: number) => Sql): Promise<void> {
    const { id } = byId.parse(request.params);
    const [row] = await database.query<{ route: string; patient_ids: string[] }>(sql`
      ${statement(id)} RETURNING route, patient_ids`);
    if (!row) throw new HttpError(404, 'there is no such delivery; it may have been delivered');
    for (const patientId of row.patient_ids) request.audit.patientIds.add(patientId);
    request.audit.entities.push({
      type: 'message',
      id: `delivery/${id}`,
      details: { route: row.route },
    });
    await database.queue({ kind: SEND_HL7, subject: row.route, reschedule: true });
    outbound.wake([row.route]);
  }

  http.post('/messaging/v1/deliveries/:id/retry', OPERATIONS_WRITE, async (request, reply) => {
    await change(
      request,
      (id) => sql`
      UPDATE deliveries SET failed = false, rejections = 0 WHERE id = ${id}`,
    );
    return reply.code(204).send();
  });

  http.delete('/messaging/v1/deliveries/:id', OPERATIONS_WRITE, async (request, reply) => {
    await change(request, (id) => sql`DELETE FROM deliveries WHERE id = ${id}`);
    return reply.code(204).send();
  });
}
