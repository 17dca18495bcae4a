import type { Eraser } from '@gantry/runtime';
import { countChanged, sql } from '@gantry/runtime';
import { lockAliases, otherIdsOf } from '../store/aliases.ts';
import { JobKinds } from '../store/job-kinds.ts';

/** A resource that is about other patients too, such as a Group, stays. It has only a reference. */
export const eraser: Eraser = async (transaction, { resourceIds }) => {
  await lockAliases(transaction);
  const ids = [...resourceIds, ...(await otherIdsOf(transaction, resourceIds)).keys()];
  const isTheirs = sql`patient_ids <> '{}' AND patient_ids <@ ${ids}::text[]`;
  const resources = await transaction.query<{ key: number }>(sql`
    WITH unsubscribed AS (DELETE FROM subscriptions WHERE principal ->> 'patientId' = ANY (${ids}) RETURNING id)
    DELETE FROM resources
    WHERE ${isTheirs} OR type = 'Patient' AND id = ANY (${ids})
      OR type = 'Subscription' AND id IN (SELECT id FROM unsubscribed)
    RETURNING key`);
  const keys = resources.map(({ key }) => key);
  await transaction.query(sql`
    WITH indexed AS (DELETE FROM search_values WHERE resource_key = ANY (${keys})),
    series AS (DELETE FROM study_series WHERE resource_key = ANY (${keys})),
    unmatched AS (DELETE FROM changes WHERE resource_key = ANY (${keys})),
    rules AS (DELETE FROM consent_rules WHERE patient_id = ANY (${ids})),
    aliases AS (DELETE FROM patient_aliases WHERE patient_id = ANY (${ids}))
    DELETE FROM announced_patients WHERE key = ANY (${ids})`);
  // An export is removed whole, by its own job.
  const exports = await transaction.query<{ id: string }>(sql`
    UPDATE exports SET expires_at = now()
    WHERE id IN (SELECT export_id FROM export_files WHERE patient_ids && ${ids}::text[]) RETURNING id`);
  for (const { id } of exports)
    transaction.queue({ kind: JobKinds.Export, subject: id, reschedule: true });
  return {
    resources: resources.length,
    'past versions': await countChanged(
      transaction,
      sql`DELETE FROM past_versions WHERE key = ANY (${keys}) OR ${isTheirs}`,
    ),
    exports: exports.length,
  };
};
