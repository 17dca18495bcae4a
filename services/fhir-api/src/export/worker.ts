// Writes exports one file at a time. Each file is a checkpoint, so any replica can go on from it.
import type { Job, JobResult, Queryable } from '@gantry/runtime';
import { isTransient, type ServiceContext, sql, type Transaction } from '@gantry/runtime';
import { parseStored, writeJson } from '../formats/json-text.ts';
import { byKey, fetchPage } from '../search/paging.ts';
import { withSiteAddress } from '../store/built-in.ts';
import { JobKinds } from '../store/job-kinds.ts';
import { blobKey, blobPrefix, type ExportJob, jobColumns } from './job.ts';
import { exported } from './selection.ts';

const PAGE_SIZE = 500;
const MAX_FAILURES = 20;

export function startExports(context: ServiceContext): void {
  const { jobs, rollout } = context;
  jobs.handle(JobKinds.Export, { enabled: () => rollout.isOver, run: (job) => run(context, job) });
}

async function run(context: ServiceContext, job: Job): Promise<JobResult> {
  try {
    return await context.database.transaction((transaction) => advance(context, transaction, job));
  } catch (error) {
    const isLast = job.attempts + 1 >= MAX_FAILURES && !job.signal.aborted && !isTransient(error);
    if (isLast) await end(context, context.database, job.subject, 'failed');
    throw error;
  }
}

async function advance(
  context: ServiceContext,
  transaction: Transaction,
  job: Job,
): Promise<JobResult> {
  const { blobs, tracer } = context;
  const id = job.subject;
  await transaction.lock(`export ${id}`);
  const [found] = await transaction.query<ExportJob>(
    sql`SELECT ${jobColumns} FROM exports WHERE id = ${id}`,
  );
  if (!found || found.expired) {
    for await (const { key } of blobs.list(blobPrefix(id))) await blobs.delete(key);
    await transaction.query(sql`DELETE FROM exports WHERE id = ${id}`);
    return undefined;
  }
  if (found.expiresAt)
    return { againInSeconds: Math.max(1, (Number(found.expiresAt) - Date.now()) / 1000) };
  const parent = { traceparent: found.request.traceparent, tracestate: '' };
  await tracer.span('export', { parent }, () => writeFile(context, transaction, found, job.signal));
  job.report({ done: found.typeIndex, total: found.request.types.length });
  return { againInSeconds: 0 };
}

async function end(
  { site }: ServiceContext,
  database: Queryable,
  id: string,
  state: string,
): Promise<void> {
  const { retentionSeconds } = site.current.spec.fhir.bulkExport;
  await database.query(sql`
    UPDATE exports SET state = ${state}, expires_at = now() + make_interval(secs => ${retentionSeconds})
    WHERE id = ${id} AND state = 'running'`);
}

async function writeFile(
  context: ServiceContext,
  transaction: Transaction,
  { id, request, typeIndex, afterKey, files }: ExportJob,
  stopping: AbortSignal,
): Promise<void> {
  const { blobs, site } = context;
  const { timeZone, fhir } = site.current.spec;
  const { resourcesPerFile } = fhir.bulkExport;
  const type = request.types[typeIndex];
  if (!type) return end(context, transaction, id, 'completed');
  const selected = exported(request, type, timeZone);
  const patientIds = new Set<string>();
  let [lastKey, count] = [afterKey, 0];
  const nextPage = () =>
    fetchPage(transaction, {
      where: sql`${selected} AND r.key > ${lastKey}`,
      keys: [byKey],
      size: Math.min(PAGE_SIZE, resourcesPerFile - count),
    });
  let page = await nextPage();
  async function* lines() {
    for (; ; page = await nextPage()) {
      stopping.throwIfAborted();
      for (const row of page.rows)
        for (const patientId of row.patientIds) patientIds.add(patientId);
      lastKey = page.rows.at(-1)?.key ?? lastKey;
      count += page.rows.length;
      yield Buffer.from(
        page.rows.map(({ content }) => lineOf(type, content, request.base)).join(''),
      );
      if (!page.next || count >= resourcesPerFile) return;
    }
  }
  if (page.rows.length > 0) {
    await blobs.put(blobKey(id, files), lines());
    await transaction.query(sql`
      INSERT INTO export_files (export_id, number, type, count, patient_ids)
      VALUES (${id}, ${files}, ${type}, ${count}, ${[...patientIds]})`);
  }
  await transaction.query(sql`
    UPDATE exports
    SET type_index = ${page.next ? typeIndex : typeIndex + 1}, after_key = ${page.next ? lastKey : 0},
        files = ${count > 0 ? files + 1 : files}
    WHERE id = ${id}`);
}

function lineOf(type: string | undefined, content: string | null, base: string): string {
  if (!content) return '';
  return `${type === 'Endpoint' ? writeJson(withSiteAddress(parseStored(content), base)) : content}\n`;
}
