import { Readable } from 'node:stream';
import { describeError, HttpError, OPERATIONS_WRITE } from '@gantry/runtime';
import { aeTitle } from '@gantry/site';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { Archive } from '../archive.ts';
import type { WorklistClient } from '../orders/worklist-client.ts';
import type { Progress } from './progress.ts';
import { reindex } from './reindex.ts';
import { verify } from './verify.ts';

const importQuery = z.strictObject({ callingAeTitle: aeTitle.optional() });

export function registerMaintenance(archive: Archive, worklist: WorklistClient): void {
  const { context } = archive;

  /** The job runs for as long as the client reads; either job can simply be run again. */
  const job =
    (start: () => AsyncIterable<Progress>) => (request: FastifyRequest, reply: FastifyReply) => {
      Object.assign(request.audit, { kind: 'application-activity', action: 'E' });
      async function* lines() {
        try {
          for await (const progress of start()) {
            if (context.draining.aborted) throw new Error('the service is stopping');
            yield `${JSON.stringify(progress)}\n`;
          }
        } catch (err) {
          context.log.error({ err, route: request.routeOptions.url }, 'a maintenance job failed');
          yield `${JSON.stringify({ error: describeError(err) })}\n`;
        }
      }
      return reply.type('application/x-ndjson').send(Readable.from(lines()));
    };

  context.http.post(
    '/archive/v1/verify',
    OPERATIONS_WRITE,
    job(() => verify(context)),
  );
  context.http.post(
    '/archive/v1/reindex',
    OPERATIONS_WRITE,
    job(() => reindex(context, worklist)),
  );

  context.http.register(async (http) => {
    http.addContentTypeParser('application/dicom', (_request, body, done) => done(null, body));
    http.post('/archive/v1/import', OPERATIONS_WRITE, async (request) => {
      const { body, audit, principal } = request;
      const { callingAeTitle = principal.subject } = importQuery.parse(request.query);
      if (!(body instanceof Readable))
        throw new HttpError(415, 'send one file as application/dicom');
      const sender = { callingAeTitle, calledAeTitle: '', address: audit.agent.address ?? '' };
      const file = body.iterator({ destroyOnReturn: false });
      const result = await archive.ingestFile({ sender, file });
      body.resume();
      audit.kind = 'import';
      audit.entities.push({
        type: 'instance',
        id: result.sopInstanceUid,
        details: { outcome: result.outcome },
      });
      return result;
    });
  });
}
