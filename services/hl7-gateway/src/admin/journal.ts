import {
  HttpError,
  nextPage,
  OPERATIONS_READ,
  OPERATIONS_WRITE,
  type ServiceContext,
  sql,
} from '@gantry/runtime';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { detailOf, summaryOf, termValues } from '../journal/describe.ts';
import { journalFilters, type Summary, searchJournal, summaryColumns } from '../journal/search.ts';
import type { Replay } from '../receive/replay.ts';

const byId = z.object({ id: z.uuid() });

function auditPatients(request: FastifyRequest, row: Summary): void {
  for (const id of termValues(row, 'subject')) request.audit.patientIds.add(id);
}

export function addJournalRoutes({ http, database }: ServiceContext, replay: Replay): void {
  async function find(request: FastifyRequest) {
    const { id } = byId.parse(request.params);
    const [row] = await database.query<Summary & { raw: Buffer }>(sql`
      SELECT ${summaryColumns}, raw FROM messages WHERE id = ${id}`);
    if (!row) throw new HttpError(404, 'the journal has no such message');
    request.audit.entities.push({ type: 'message', id });
    auditPatients(request, row);
    return row;
  }

  http.get('/messaging/v1/messages', OPERATIONS_READ, async (request, reply) => {
    const filters = journalFilters.parse(request.query);
    const rows = await searchJournal(database, filters);
    for (const row of rows) auditPatients(request, row);
    const next = nextPage(reply, rows, filters.limit, ({ position }) => position);
    return { messages: rows.map(summaryOf), next };
  });

  http.get('/messaging/v1/messages/:id', OPERATIONS_READ, async (request) =>
    detailOf(await find(request)),
  );

  http.get('/messaging/v1/messages/:id/raw', OPERATIONS_READ, async (request, reply) => {
    const { id, raw } = await find(request);
    reply.header('content-disposition', `attachment; filename="${id}.hl7"`);
    return reply.type('application/octet-stream').send(raw);
  });

  http.post('/messaging/v1/messages/:id/replay', OPERATIONS_WRITE, async (request) => {
    const { outcome, error, warnings } = await replay(
      (await find(request)).id,
      request.audit.agent,
    );
    const fault = error && { code: error.code, message: error.message, location: error.location };
    return { outcome, error: fault ?? null, warnings };
  });
}
