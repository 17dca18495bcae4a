import { type ServiceContext, type Sql, sql, type Transaction } from '@gantry/runtime';
import { announceSeries, auditArrivals } from '../events/announce.ts';
import { announceReports } from '../events/reports.ts';
import { loadSeries, type SeriesState } from '../events/series-state.ts';
import { imageName, recordDecision } from '../files/decisions.ts';
import type { Hold } from './reasons.ts';

export interface WithdrawOptions {
  dismissed?: boolean;
  /** The key of a study that is about to get another instance, and so stays even if empty. */
  keepStudy?: number;
}

function moveToQuarantine(transaction: Transaction, which: Sql, hold: Hold, dismissed: boolean) {
  return transaction.query<{ uid: string; received_sha256: Buffer; claim_key: number | null }>(sql`
    WITH moved AS (
      DELETE FROM instances i USING series se, studies st
      WHERE se.key = i.series_key AND st.key = se.study_key AND ${which}
      RETURNING
        i.uid, se.uid AS series_uid, st.uid AS study_uid, i.sop_class_uid, se.modality,
        st.accession_number, i.received_patient, i.transfer_syntax_uid, i.blob_key,
        i.data_set_offset, i.size, i.sha256, i.received_sha256, i.calling_ae_title,
        i.called_ae_title, i.address, i.received_at, i.claim_key
    )
    INSERT INTO quarantine (
      uid, series_uid, study_uid, sop_class_uid, modality, accession_number, received_patient,
      transfer_syntax_uid, blob_key, data_set_offset, size, sha256, received_sha256,
      calling_ae_title, called_ae_title, address, received_at, claim_key, reason, detail, dismissed)
    SELECT *, ${hold.reason}::text, ${hold.detail}::text, ${dismissed}::boolean FROM moved
    ON CONFLICT (uid, received_sha256) DO UPDATE SET
      reason = excluded.reason, detail = excluded.detail, dismissed = excluded.dismissed,
      claim_key = excluded.claim_key
    RETURNING uid, received_sha256, claim_key`);
}

/** A claim with no image left is no longer filed, and other content may take an image's UID. */
async function afterLeaving(
  transaction: Transaction,
  seriesKey: number,
  moved: { uid: string; claim_key: number | null }[],
  hold: Hold,
) {
  await transaction.query(sql`
    WITH emptied AS (
      UPDATE claims c SET filed = NULL, wanted = NULL, unchecked = false, doubt = NULL, case_id = NULL
      WHERE c.key = ANY (${[...new Set(moved.map((row) => row.claim_key))]}::bigint[])
        AND NOT EXISTS (SELECT FROM instances WHERE series_key = ${seriesKey} AND claim_key = c.key))
    UPDATE quarantine SET retry = true
    WHERE uid = ANY (${moved.map(({ uid }) => uid)}) AND reason = 'differing-duplicate' AND NOT dismissed
      AND ${hold.reason !== 'replaced'}`);
}

/** A series that is left empty is announced at once, as its row goes. */
async function settleSeries(transaction: Transaction, series: SeriesState, keepStudy = 0) {
  const { key } = series;
  const [dropped] = await transaction.query<{ study_key: number }>(sql`
    DELETE FROM series
    WHERE key = ${key} AND NOT EXISTS (SELECT FROM instances WHERE series_key = ${key})
    RETURNING study_key`);
  if (!dropped) {
    await transaction.query(sql`UPDATE series SET announce_at = now() WHERE key = ${key}`);
    return;
  }
  await announceSeries(transaction, series);
  if (dropped.study_key === keepStudy) return;
  await transaction.query(sql`
    DELETE FROM studies st
    WHERE key = ${dropped.study_key} AND NOT EXISTS (SELECT FROM series WHERE study_key = st.key)`);
}

/**
 * Takes filed instances out of sight and into quarantine, and tells the other services. `which` is
 * a condition over `instances i`, `series se` and `studies st`.
 */
export async function withdraw(
  context: ServiceContext,
  transaction: Transaction,
  which: Sql,
  hold: Hold,
  { dismissed = false, keepStudy }: WithdrawOptions = {},
): Promise<void> {
  const affected = await transaction.query<{ key: number }>(sql`
    UPDATE series SET epoch = epoch + 1 WHERE key IN (
      SELECT se.key
      FROM instances i JOIN series se ON se.key = i.series_key JOIN studies st ON st.key = se.study_key
      WHERE ${which})
    RETURNING key`);
  for (const { key } of affected) {
    const series = await loadSeries(transaction, key, context.site.current.spec.timeZone);
    const leaving = sql`se.key = ${key} AND (${which})`;
    await auditArrivals(transaction, series);
    await announceReports(context, transaction, series, { which: leaving, hidden: true });
    const moved = await moveToQuarantine(transaction, leaving, hold, dismissed);
    await afterLeaving(transaction, key, moved, hold);
    await recordDecision(context.blobs, {
      images: moved.map((row) => imageName(row.uid, row.received_sha256)),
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
    await settleSeries(transaction, series, keepStudy);
  }
}
