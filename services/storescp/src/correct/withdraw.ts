import type { ServiceContext, Transaction } from '@gantry/runtime';
import { announceHiddenReports } from '../announce/reports.ts';
import { announceEmptySeries, auditArrivals } from '../announce/series.ts';
import type { SeriesState } from '../announce/series-state.ts';
import { loadSeries } from '../announce/series-state.ts';
import { imageName, recordDecision } from '../files/decisions.ts';
import type { Hiding, Hold } from '../filing/hold-reasons.ts';
import { isHiding } from '../filing/hold-reasons.ts';
import { queueAnnouncement } from '../index/job-kinds.ts';
import type { Which } from '../index/series.ts';
import { dropSeriesIfEmpty, reopenSeriesOf } from '../index/series.ts';
import type { MovedImage } from '../index/withdrawal.ts';
import { moveToQuarantine } from '../index/withdrawal.ts';

export interface WithdrawOptions {
  dismissed?: boolean;
  /** The key of a study that is about to get another instance, and so stays even if empty. */
  keepStudy?: number;
  /** The other services are told that nothing was wrong with the images. */
  deleted?: boolean;
}

export interface Withdrawn {
  /** As it was before. */
  series: SeriesState;
  images: MovedImage[];
}

/** Takes filed instances out of sight, and tells the other services. */
export async function takeOut(
  { site }: ServiceContext,
  transaction: Transaction,
  which: Which,
  hold: Hold | Hiding,
  { dismissed = isHiding(hold), keepStudy, deleted = false }: WithdrawOptions = {},
): Promise<Withdrawn[]> {
  const withdrawn: Withdrawn[] = [];
  for (const key of await reopenSeriesOf(transaction, which)) {
    const series = await loadSeries(transaction, key, site.current.spec.timeZone);
    await auditArrivals(transaction, series);
    await announceHiddenReports(transaction, series, which, deleted);
    withdrawn.push({
      series,
      images: await moveToQuarantine(transaction, key, which, hold, dismissed),
    });
    // A series that is left empty is announced at once, as its row goes.
    if (await dropSeriesIfEmpty(transaction, key, keepStudy))
      await announceEmptySeries(transaction, series, deleted);
    else queueAnnouncement(transaction, series.series.seriesInstanceUid);
  }
  return withdrawn;
}

/** Takes filed instances into quarantine. */
export async function withdraw(
  context: ServiceContext,
  transaction: Transaction,
  which: Which,
  hold: Hold,
  options: WithdrawOptions = {},
): Promise<void> {
  for (const { series, images } of await takeOut(context, transaction, which, hold, options)) {
    await recordDecision(context.blobs, {
      images: images.map((row) => imageName(row.uid, row.receivedSha256)),
      held: { ...hold, dismissed: options.dismissed ?? false },
    });
    transaction.audit({
      kind: 'instances-quarantined',
      action: 'U',
      reason: hold.detail,
      patientIds: [series.patientId],
      entities: [
        { type: 'study', id: series.study.studyInstanceUid },
        {
          type: 'series',
          id: series.series.seriesInstanceUid,
          details: { instances: String(images.length), reason: hold.reason },
        },
      ],
    });
  }
}
