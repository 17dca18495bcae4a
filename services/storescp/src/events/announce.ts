import type { StoredInstance } from '@gantry/proto';
import { isTransient, type ServiceContext, sql, type Transaction } from '@gantry/runtime';
import { agentOf, type Sender } from '../ingest/policy.ts';
import { announceReports } from './reports.ts';
import { loadSeries, type SeriesState } from './series-state.ts';
import { nextVersion } from './version.ts';

interface Arrivals extends Sender {
  instances: number;
  bytes: string;
  sopClasses: string;
  lastKey: number;
}

/** One audit event for each sender of instances that the trail does not have yet. */
export async function auditArrivals(transaction: Transaction, state: SeriesState): Promise<void> {
  const arrivals = await transaction.query<Arrivals>(sql`
    SELECT
      calling_ae_title AS "callingAeTitle", called_ae_title AS "calledAeTitle", address,
      count(*) AS instances, sum(size - data_set_offset)::text AS bytes,
      string_agg(DISTINCT sop_class_uid, ' ') AS "sopClasses", max(key) AS "lastKey"
    FROM instances WHERE series_key = ${state.key} AND key > ${state.auditedKey}
    GROUP BY 1, 2, 3`);
  if (arrivals.length === 0) return;
  const { studyInstanceUid, accessionNumber } = state.study;
  for (const { instances, bytes, sopClasses, ...sender } of arrivals) {
    const details = { instances: String(instances), bytes, sopClasses };
    transaction.audit({
      kind: 'instances-stored',
      action: 'C',
      agent: agentOf(sender),
      patientIds: [state.patientId],
      entities: [
        { type: 'study', id: studyInstanceUid, details: { accessionNumber } },
        { type: 'series', id: state.series.seriesInstanceUid, details },
      ],
    });
  }
  const lastKey = Math.max(...arrivals.map((sender) => sender.lastKey));
  await transaction.query(sql`UPDATE series SET audited_key = ${lastKey} WHERE key = ${state.key}`);
}

export async function announceSeries(transaction: Transaction, state: SeriesState): Promise<void> {
  const rows = await transaction.query<StoredInstance>(sql`
    SELECT uid AS "sopInstanceUid", sop_class_uid AS "sopClassUid", number
    FROM instances WHERE series_key = ${state.key} ORDER BY number, key`);
  const instances = rows.map((row) => ({ ...row, number: row.number ?? undefined }));
  transaction.publish('SeriesStored', state.patientId, {
    version: await nextVersion(transaction),
    patient: state.patient,
    study: state.study,
    series: { ...state.series, instances },
  });
}

async function announce(context: ServiceContext, transaction: Transaction, key: number) {
  const state = await loadSeries(transaction, key, context.site.current.spec.timeZone);
  const attributes = { 'dicom.series.uid': state.series.seriesInstanceUid };
  await context.tracer.span('announce series', { parent: state.trace, attributes }, async () => {
    await auditArrivals(transaction, state);
    await announceSeries(transaction, state);
    const which = sql`se.key = ${key}`;
    await announceReports(context, transaction, state, { which, hidden: false });
  });
}

/** Announces and audits one series that has gone quiet. Returns false if none is due. */
export async function announceNext(context: ServiceContext): Promise<boolean> {
  const { database } = context;
  let key: number | undefined;
  try {
    return await database.transaction(async (transaction) => {
      const [due] = await transaction.query<{ key: number }>(sql`
        UPDATE series SET announce_at = NULL
        WHERE key = (
          SELECT key FROM series WHERE announce_at <= now()
          ORDER BY announce_at LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED)
        RETURNING key`);
      key = due?.key;
      if (due) await announce(context, transaction, due.key);
      return due !== undefined;
    });
  } catch (error) {
    if (key === undefined || isTransient(error)) throw error;
    // One series that cannot be announced must not hold up all the others.
    await database.query(sql`
      UPDATE series SET announce_at = now() + interval '1 minute' WHERE key = ${key}`);
    throw error;
  }
}
