import type { ServiceContext, Transaction } from '@gantry/runtime';
import { agentOf } from '../filing/policy.ts';
import { instancesOfSeries, lockSeries, nextVersion, takeArrivals } from '../index/series.ts';
import { announceReports } from './reports.ts';
import { loadSeries, type SeriesState } from './series-state.ts';

/** One audit event for each sender of instances that the trail does not have yet. */
export async function auditArrivals(transaction: Transaction, state: SeriesState): Promise<void> {
  const arrivals = await takeArrivals(transaction, state.key);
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
}

export async function announceSeries(transaction: Transaction, state: SeriesState): Promise<void> {
  const instances = await instancesOfSeries(transaction, state.key);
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
    await announceReports(context, transaction, state);
  });
}

/** Announces and audits a series that has gone quiet. */
export function announceArrivals(context: ServiceContext, seriesUid: string): Promise<undefined> {
  return context.database.transaction(async (transaction) => {
    for (const key of await lockSeries(transaction, seriesUid))
      await announce(context, transaction, key);
    return undefined;
  });
}
