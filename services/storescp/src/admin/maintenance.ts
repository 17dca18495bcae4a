import { Readable } from 'node:stream';
import {
  describeError,
  HttpError,
  nextPage,
  OPERATIONS_READ,
  OPERATIONS_WRITE,
  pageLimit,
} from '@gantry/runtime';
import { aeTitle } from '@gantry/site';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { damagedFiles } from '../index/files.ts';
import type { Progress } from '../integrity/tally.ts';
import { verify } from '../integrity/verify.ts';
import { reindex } from '../reindex/reindex.ts';
import type { Ingest } from '../store/ingest.ts';
import type { WorklistClient } from '../worklist/client.ts';

const damagedQuery = z.strictObject({
  limit: pageLimit(),
  cursor: z
    .string()
    .regex(/^[ -~]{0,1024}$/)
    .default(''),
});
const importQuery = z.strictObject({ callingAeTitle: aeTitle.optional() });

export function registerMaintenance(ingest: Ingest, worklist: WorklistClient): void {
  const { context } = ingest;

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

  context.http.get('/archive/v1/damaged', OPERATIONS_READ, async (request, reply) => {
    const { cursor, limit } = damagedQuery.parse(request.query);
    const files = await damagedFiles(context.database, cursor, limit);
    nextPage(reply, files, limit, ({ blobKey }) => blobKey);
    return { files };
  });

  context.http.register(async (http) => {
    http.addContentTypeParser('application/dicom', (_request, body, done) => done(null, body));
    http.post('/archive/v1/import', OPERATIONS_WRITE, async (request) => {
      const { body, audit, principal } = request;
      const { callingAeTitle = principal.subject } = importQuery.parse(request.query);
      if (!(body instanceof Readable))
        throw new HttpError(415, 'send one file as application/dicom');
      const sender = { callingAeTitle, calledAeTitle: '', address: audit.agent.address ?? '' };
      const file = body.iterator({ destroyOnReturn: false });
      const result = await ingest.ingestFile({ sender, file });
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
