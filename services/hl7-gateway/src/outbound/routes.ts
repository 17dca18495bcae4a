import {
  HttpError,
  OPERATIONS_READ,
  OPERATIONS_WRITE,
  type ServiceContext,
  type Sql,
  sql,
} from '@gantry/runtime';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { Outbound } from './outbound.ts';

const filters = z.strictObject({
  state: z.enum(['failed', 'waiting']).optional(),
  route: z
    .string()
    .max(63)
    .regex(/^[a-z0-9.-]+$/)
    .optional(),
  after: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).max(1000).default(100),
});

const byId = z.object({ id: z.coerce.number().int().min(1) });

export function addOutboundRoutes({ http, database }: ServiceContext, outbound: Outbound): void {
  http.get('/messaging/v1/routes', OPERATIONS_READ, async () => ({
    routes: await outbound.queues(),
  }));

  http.get('/messaging/v1/deliveries', OPERATIONS_READ, async (request) => {
    const { state = null, route = null, after, limit } = filters.parse(request.query);
    const deliveries = await database.query<{ id: number }>(sql`
      SELECT id, route, CASE WHEN failed THEN 'failed' ELSE 'waiting' END AS state,
        message_id AS "messageId", type, control_id AS "controlId", queued_at AS "queuedAt",
        attempts, last_error AS "lastError",
        CASE WHEN NOT failed THEN next_attempt_at END AS "nextAttemptAt"
      FROM deliveries
      WHERE id > ${after} AND route = coalesce(${route}, route)
        AND failed = coalesce(${state && state === 'failed'}, failed)
      ORDER BY id LIMIT ${limit}`);
    return { deliveries, next: deliveries.length === limit ? deliveries.at(-1)?.id : undefined };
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
    outbound.wake([row.route]);
  }

  http.post('/messaging/v1/deliveries/:id/retry', OPERATIONS_WRITE, async (request, reply) => {
    await change(
      request,
      (id) => sql`
      UPDATE deliveries SET failed = false, rejections = 0, next_attempt_at = now() WHERE id = ${id}`,
    );
    return reply.code(204).send();
  });

  http.delete('/messaging/v1/deliveries/:id', OPERATIONS_WRITE, async (request, reply) => {
    await change(request, (id) => sql`DELETE FROM deliveries WHERE id = ${id}`);
    return reply.code(204).send();
  });
}
