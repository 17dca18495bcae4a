import type { StoredInstance } from '@gantry/proto';
import { ReportStored, SeriesStored } from '@gantry/proto';
import type { Publisher, ServiceContext, Transaction } from '@gantry/runtime';
import { agentOf } from '../filing/policy.ts';
import {
  nextAnnounced,
  nextWithdrawalEvents,
  noteAnnounced,
  publishWithdrawal,
} from '../index/announcements.ts';
import { instancesOfSeries, lockSeries, nextVersion, takeArrivals } from '../index/series.ts';
import { announceReports, isReport } from './reports.ts';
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

const seriesEvent = (
  { patient, study, series }: SeriesState,
  version: number,
  instances: StoredInstance[],
) => ({
  ...{ version, patient, study, series: { ...series, instances } },
  ...{ deleted: false, purged: false },
});

async function publishSeries(transaction: Transaction, state: SeriesState, version: number) {
  const instances = await instancesOfSeries(transaction, state.key);
  transaction.publish('SeriesStored', state.patientId, seriesEvent(state, version, instances));
}

/** For a series whose row has gone with its last instance. */
export async function announceEmptySeries(
  transaction: Transaction,
  state: SeriesState,
  deleted: boolean,
): Promise<void> {
  const event = { ...seriesEvent(state, await nextVersion(transaction), []), deleted };
  publishWithdrawal(
    transaction,
    'SeriesStored',
    { ...state, uid: state.series.seriesInstanceUid },
    event,
  );
}

export interface PurgedImage {
  studyInstanceUid: string;
  seriesInstanceUid: string;
  sopClassUid: string;
  sopInstanceUid: string;
}

/** Has the other services forget these images. What is left of their series is announced first. */
export async function announcePurge(
  context: ServiceContext,
  transaction: Transaction,
  patientId: string,
  images: readonly PurgedImage[],
): Promise<void> {
  const series = new Map(
    images.map((one) => [`${one.studyInstanceUid} ${one.seriesInstanceUid}`, one]),
  );
  for (const { studyInstanceUid, seriesInstanceUid: uid } of series.values()) {
    for (const key of await lockSeries(transaction, uid)) await announce(context, transaction, key);
    const version = await nextVersion(transaction);
    const event = {
      version,
      purged: true,
      study: { studyInstanceUid },
      series: { seriesInstanceUid: uid },
    };
    publishWithdrawal(
      transaction,
      'SeriesStored',
      { uid, patientId },
      SeriesStored.fromPartial(event),
    );
  }
  for (const { sopInstanceUid: uid } of images.filter(({ sopClassUid }) => isReport(sopClassUid))) {
    const event = {
      version: await nextVersion(transaction),
      sopInstanceUid: uid,
      hidden: true,
      purged: true,
    };
    publishWithdrawal(
      transaction,
      'ReportStored',
      { uid, patientId },
      ReportStored.fromPartial(event),
    );
  }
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
