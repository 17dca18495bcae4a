import { ReportStored, SeriesStored } from '@gantry/proto';
import type { Publisher, ServiceContext, Transaction } from '@gantry/runtime';
import { agentOf } from '../filing/policy.ts';
import {
  keepWithdrawalEvent,
  nextAnnounced,
  nextWithdrawalEvents,
  noteAnnounced,
} from '../index/announcements.ts';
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

async function publishSeries(transaction: Transaction, state: SeriesState, version: number) {
  const { patient, study, series, key } = state;
  const event = {
    version,
    patient,
    study,
    series: { ...series, instances: await instancesOfSeries(transaction, key) },
  };
  transaction.publish('SeriesStored', state.patientId, event);
  return event;
}

/** For a series whose row has gone with its last instance. */
export async function announceEmptySeries(
  transaction: Transaction,
  state: SeriesState,
): Promise<void> {
  const version = await nextVersion(transaction);
  const payload = SeriesStored.encode(
    SeriesStored.fromPartial(await publishSeries(transaction, state, version)),
  ).finish();
  keepWithdrawalEvent(transaction, {
    version,
    type: 'SeriesStored',
    patientId: state.patientId,
    payload,
  });
}

async function announce(context: ServiceContext, transaction: Transaction, key: number) {
  const state = await loadSeries(transaction, key, context.site.current.spec.timeZone);
  const attributes = { 'dicom.series.uid': state.series.seriesInstanceUid };
  await context.tracer.span('announce series', { parent: state.trace, attributes }, async () => {
    await auditArrivals(transaction, state);
    const version = await nextVersion(transaction);
    await publishSeries(transaction, state, version);
    await announceReports(context, transaction, state, version);
    noteAnnounced(transaction, key, version);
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

export const republishSeries =
  (context: ServiceContext): Publisher =>
  async (transaction, page) => {
    // A series' event lists all its instances, and costs as much as several of another kind.
    const all = await nextAnnounced(transaction, { ...page, limit: Math.ceil(page.limit / 5) });
    for (const { key, version } of all) {
      const state = await loadSeries(transaction, key, context.site.current.spec.timeZone);
      await publishSeries(transaction, state, version);
      await announceReports(context, transaction, state, version);
    }
    return all.at(-1)?.key.toString();
  };

export const republishWithdrawals: Publisher = async (transaction, page) => {
  const all = await nextWithdrawalEvents(transaction, page);
  for (const { type, patientId, payload } of all) {
    if (type === 'SeriesStored') transaction.publish(type, patientId, SeriesStored.decode(payload));
    else transaction.publish(type, patientId, ReportStored.decode(payload));
  }
  return all.at(-1)?.version.toString();
};
