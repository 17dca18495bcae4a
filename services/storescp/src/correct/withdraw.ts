import type { ServiceContext, Transaction } from '@gantry/runtime';
import { announceHiddenReports } from '../announce/reports.ts';
import { announceEmptySeries, auditArrivals } from '../announce/series.ts';
import { loadSeries } from '../announce/series-state.ts';
import { imageName, recordDecision } from '../files/decisions.ts';
import type { Hold } from '../filing/hold-reasons.ts';
import { queueAnnouncement } from '../index/job-kinds.ts';
import type { Which } from '../index/series.ts';
import { dropSeriesIfEmpty, reopenSeriesOf } from '../index/series.ts';
import { moveToQuarantine } from '../index/withdrawal.ts';

export interface WithdrawOptions {
  dismissed?: boolean;
  /** The key of a study that is about to get another instance, and so stays even if empty. */
  keepStudy?: number;
}

/**
 * Takes filed instances out of sight and into quarantine, and tells the other services.
 */
export async function withdraw(
  context: ServiceContext,
  transaction: Transaction,
  which: Which,
  hold: Hold,
  { dismissed = false, keepStudy }: WithdrawOptions = {},
): Promise<void> {
  for (const key of await reopenSeriesOf(transaction, which)) {
    const series = await loadSeries(transaction, key, context.site.current.spec.timeZone);
    await auditArrivals(transaction, series);
    await announceHiddenReports(transaction, series, which);
    const moved = await moveToQuarantine(transaction, key, which, hold, dismissed);
    await recordDecision(context.blobs, {
      images: moved.map((row) => imageName(row.uid, row.receivedSha256)),
      held: { ...hold, dismissed },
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
          details: { instances: String(moved.length), reason: hold.reason },
        },
      ],
    });
    // A series that is left empty is announced at once, as its row goes.
    if (await dropSeriesIfEmpty(transaction, key, keepStudy))
      await announceEmptySeries(transaction, series);
    else queueAnnouncement(transaction, series.series.seriesInstanceUid);
  }
}
