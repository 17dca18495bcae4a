// An export's status, its files and its cancellation.

import { sql } from '@gantry/runtime';
import type { FastifyInstance } from 'fastify';
import { outOfReach, ownerOf, requireGrant } from '../access/reach.ts';
import { revived } from '../access/stored-principal.ts';
import { blobKey, EXPORTS_PATH, type ExportJob, jobColumns } from '../export/job.ts';
import { refusal } from '../formats/outcome.ts';
import { isId } from '../formats/references.ts';
import { requireApproval } from '../interactions/start-export.ts';
import { FHIR_PATH, type Server, type Session, sessionOf } from '../session/session.ts';
import { JobKinds } from '../store/job-kinds.ts';

interface ExportFile {
  number: number;
  type: string;
  count: number;
  patientIds: string[];
}

/** The requester's own export, as long as its token still allows all that the export holds. */
async function ownJob(session: Session, id: string): Promise<ExportJob> {
  const { access, audit, database } = session;
  audit.kind = 'export';
  const [job] = await database.query<ExportJob>(sql`
    SELECT ${jobColumns} FROM exports WHERE id = ${isId(id) ? id : ''}`);
  if (!job || job.expired) {
    throw refusal(404, 'not-found', 'There is no such export; it may have expired');
  }
  const requester = revived(job.request.principal);
  if (ownerOf(requester) !== ownerOf(access.principal)) {
    throw refusal(403, 'forbidden', 'An export is only for the client that asked for it');
  }
  for (const type of job.request.types) {
    const { patientId } = requireGrant(access, type, 'r');
    if (patientId && !requester.grant(type, 'r')?.patientId) throw outOfReach(access, type, 'r');
  }
  return job;
}

async function manifestOf({ database, base }: Session, job: ExportJob) {
  const files = await database.query<ExportFile>(sql`
    SELECT number, type, count FROM export_files WHERE export_id = ${job.id} ORDER BY number`);
  return {
    transactionTime: job.transactionTime.toISOString(),
    request: job.request.url,
    requiresAccessToken: true,
    output: files.map(({ number, type, count }) => ({
      type,
      url: `${base}/${EXPORTS_PATH}/${job.id}/${number}.ndjson`,
      count,
    })),
    error: [],
  };
}

async function releasedFile(session: Session, job: ExportJob, name: string): Promise<ExportFile> {
  const [, number = '-1'] = /^(\d{1,9})\.ndjson$/.exec(name) ?? [];
  const [file] = await session.database.query<ExportFile & { denied: boolean }>(sql`
    SELECT number, type, count, patient_ids AS "patientIds", EXISTS (
      SELECT FROM consent_rules rule
      JOIN resources consent ON consent.type = 'Consent' AND consent.id = rule.consent_id
      WHERE rule.denies AND rule.patient_id = ANY (f.patient_ids)
        AND (consent.updated_at > ${job.transactionTime}
             OR rule.starts_at BETWEEN ${job.transactionTime} AND now())) AS denied
    FROM export_files f WHERE export_id = ${job.id} AND number = ${number}`);
  if (!file || job.state !== 'completed') throw refusal(404, 'not-found', 'There is no such file');
  if (job.request.level === 'system')
    session.audit.reason = `approved: ${requireApproval(session)}`;
  for (const id of file.patientIds) session.audit.patientIds.add(id);

  const { principal, breaksTheGlass } = session.access;
  if (breaksTheGlass || principal.grant(file.type, 'r')?.patientId) return file;
  if (job.request.breaksTheGlass) {
    throw refusal(403, 'suppressed', 'This export broke the glass, and so must its download');
  }
  if (!file.denied) return file;
  throw refusal(403, 'suppressed', "A patient's Consent has changed since: start a new export");
}

export function exportRoutes(app: FastifyInstance, server: Server): void {
  type Request = { Params: { id: string; file: string } };
  const url = `${FHIR_PATH}/${EXPORTS_PATH}/:id`;
  const options = { config: { access: 'token' } } as const;

  app.get<Request>(url, options, async (request, reply) => {
    const session = sessionOf(server, request);
    const job = await ownJob(session, request.params.id);
    if (job.state === 'failed') throw refusal(500, 'exception', 'The files could not be written');
    if (job.state === 'running') {
      const progress = `${job.typeIndex} of ${job.request.types.length} resource types`;
      return reply.code(202).headers({ 'x-progress': progress, 'retry-after': 1 }).send();
    }
    return reply
      .header('expires', job.expiresAt?.toUTCString())
      .send(await manifestOf(session, job));
  });

  app.delete<Request>(url, options, async (request, reply) => {
    const { id } = await ownJob(sessionOf(server, request), request.params.id);
    await server.context.database.transaction(async (transaction) => {
      await transaction.query(
        sql`UPDATE exports SET state = 'cancelled', expires_at = now() WHERE id = ${id}`,
      );
      transaction.queue({ kind: JobKinds.Export, subject: id, reschedule: true });
    });
    return reply.code(202).send();
  });

  app.get<Request>(`${url}/:file`, options, async (request, reply) => {
    const session = sessionOf(server, request);
    const job = await ownJob(session, request.params.id);
    const { number } = await releasedFile(session, job, request.params.file);
    const content = await server.context.blobs.read(blobKey(job.id, number));
    return reply.type('application/fhir+ndjson').send(content);
  });
}
