import type { SeriesStored } from '@gantry/proto';
import type { Transaction } from '@gantry/runtime';
import { type Queryable, sql } from '@gantry/runtime';
import { deviceOf, type SiteConfiguration } from '@gantry/site';
import { withoutNul } from '../steps/attributes.ts';

export const COMPLETE_ON_IMAGES = 'complete-on-images';

export function queueCompletion(
  transaction: Transaction,
  studyUid: string,
  delaySeconds = 0,
): void {
  transaction.queue({ kind: COMPLETE_ON_IMAGES, subject: studyUid, delaySeconds });
}

/** Notes that images have come. Their steps are completed once the study has settled. */
export async function noteSeries(
  event: SeriesStored,
  transaction: Transaction,
  site: SiteConfiguration,
) {
  const { study, series, patient } = event;
  // Images that are deleted were made all the same.
  if (!study || !series || event.deleted || event.purged) return;
  if (!series.moved && !deviceOf(site, series.callingAeTitle).worklist.completeOnImages) return;
  const { issuer = '', id = '' } = patient?.identity ?? {};
  // A correction publishes old series again, which is no news of work.
  await transaction.query(sql`
    INSERT INTO stored_series AS old
    VALUES (${withoutNul(series.seriesInstanceUid)}, ${withoutNul(study.studyInstanceUid)},
            ${event.version}, ${withoutNul(study.accessionNumber)}, ${study.orderId},
            ${withoutNul(issuer)}, ${withoutNul(id)}, ${withoutNul(series.modality)},
            ${withoutNul(series.callingAeTitle)}, ${series.instances.length},
            now() + make_interval(secs => ${site.spec.worklist.imagesSettleSeconds}))
    ON CONFLICT (study_uid, series_uid) DO UPDATE SET
      (version, accession, order_id, patient_issuer, patient_id, instances, changed_at)
      = (excluded.version, excluded.accession, excluded.order_id, excluded.patient_issuer,
         excluded.patient_id, excluded.instances, now()),
      due_at = CASE
        WHEN excluded.instances > old.instances OR excluded.instances = 0 OR excluded.order_id <> old.order_id
        THEN excluded.due_at
        ELSE old.due_at
      END
    WHERE old.version < excluded.version`);
  queueCompletion(
    transaction,
    withoutNul(study.studyInstanceUid),
    site.spec.worklist.imagesSettleSeconds,
  );
}

/** An order that comes later than this after its images is no longer completed by them. */
export async function forgetOldSeries(database: Queryable): Promise<void> {
  await database.query(sql`
    DELETE FROM stored_series WHERE changed_at < now() - interval '30 days' AND due_at IS NULL`);
}
