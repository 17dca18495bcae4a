// Writes exports one file at a time. Each file is a checkpoint, so any replica can go on from it.
import {
  isTransient,
  type Loop,
  type ServiceContext,
  sql,
  type Transaction,
} from '@gantry/runtime';
import { parseStored, writeJson } from '../formats/json-text.ts';
import { byKey, fetchPage } from '../search/paging.ts';
import { withSiteAddress } from '../store/built-in.ts';
import { blobKey, blobPrefix, type ExportJob, jobColumns } from './job.ts';
import { exported } from './selection.ts';

const PAGE_SIZE = 500;
const MAX_FAILURES = 20;

export function startExports(context: ServiceContext): Loop {
  return context.loop('bulk export', { intervalMs: 2000 }, async (stopping) => {
    const due = await context.database.query<{ id: string }>(sql`
      SELECT id FROM exports WHERE state = 'running' AND due_at <= now() OR expires_at <= now()
      ORDER BY due_at LIMIT 20`);
    for (const { id } of due) {
      try {
        if (await advance(context, id, stopping)) return true;
      } catch (err) {
        if (stopping.aborted || isTransient(err)) throw err;
        context.log.warn({ err, export: id }, 'an export could not be written');
        await recordFailure(context, id);
      }
    }
    return false;
  });
}

/** The lock ends with its connection, so a replica that is killed holds nothing up. */
function advance(context: ServiceContext, id: string, stopping: AbortSignal): Promise<boolean> {
  return context.database.transaction(async (transaction) => {
    if (!(await transaction.tryLock(`export ${id}`))) return false;
    const [job] = await transaction.query<ExportJob>(sql`
      SELECT ${jobColumns} FROM exports WHERE id = ${id}`);
    if (job?.expired) {
      for await (const { key } of context.blobs.list(blobPrefix(id)))
        await context.blobs.delete(key);
      await transaction.query(sql`DELETE FROM exports WHERE id = ${id}`);
    } else if (job?.state === 'running') {
      const parent = { traceparent: job.request.traceparent, tracestate: '' };
      await context.tracer.span('export', { parent }, () =>
        writeFile(context, transaction, job, stopping),
      );
    }
    return true;
  });
}

async function writeFile(
  { blobs, site }: ServiceContext,
  transaction: Transaction,
  { id, request, typeIndex, afterKey, files }: ExportJob,
  stopping: AbortSignal,
): Promise<void> {
  const { timeZone, fhir } = site.current.spec;
  const { resourcesPerFile, retentionSeconds } = fhir.bulkExport;
  const type = request.types[typeIndex];
  if (!type) {
    await transaction.query(sql`
      UPDATE exports
      SET state = 'completed', expires_at = now() + make_interval(secs => ${retentionSeconds})
      WHERE id = ${id} AND state = 'running'`);
    return;
  }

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
        files = ${count > 0 ? files + 1 : files}, failures = 0, due_at = clock_timestamp()
    WHERE id = ${id}`);
}

function lineOf(type: string | undefined, content: string | null, base: string): string {
  if (!content) return '';
  return `${type === 'Endpoint' ? writeJson(withSiteAddress(parseStored(content), base)) : content}\n`;
}

async function recordFailure({ database, site }: ServiceContext, id: string): Promise<void> {
  const { retentionSeconds } = site.current.spec.fhir.bulkExport;
  await database.query(sql`
    UPDATE exports
    SET failures = failures + 1, due_at = now() + make_interval(secs => least(2 ^ failures, 60)),
        state = CASE WHEN failures + 1 < ${MAX_FAILURES} THEN state ELSE 'failed' END,
        expires_at = CASE WHEN failures + 1 >= ${MAX_FAILURES}
                          THEN now() + make_interval(secs => ${retentionSeconds}) END
    WHERE id = ${id} AND state = 'running'`);
}
