// Brings what format 1 stored up to date.

import type { JobRequest } from '@gantry/runtime';
import { type Backfill, type Migration, sql } from '@gantry/runtime';
import { indexRows, rowsTable } from './index/rows.ts';
import { refile } from './store/filing.ts';
import { JobKinds } from './store/job-kinds.ts';
import type { ResourceStore } from './store/store.ts';
import { resourceOf } from './store/stored.ts';

export const identityMigration: Migration = {
  name: 'identity',
  sql: `
    -- The second pass is for what replicas of the earlier release write during a rolling upgrade.
    INSERT INTO backfills (name, not_before)
    SELECT 'resources', now() + delay FROM unnest(ARRAY[interval '0', '1 hour']) AS delay
    WHERE EXISTS (SELECT FROM resources) ORDER BY delay`,
};

const BATCH = 200;

export const backfills = (store: ResourceStore): Record<string, Backfill> => ({
  async 'earlier queues'(transaction) {
    const waiting = await transaction.query<JobRequest>(sql`
      SELECT ${JobKinds.Notify}::text AS kind, id AS subject FROM subscriptions WHERE watching
      UNION ALL SELECT ${JobKinds.Export}, id FROM exports`);
    for (const job of [...waiting, { kind: JobKinds.MatchChanges }]) transaction.queue(job);
    return undefined;
  },

  /** Text outside ASCII folds otherwise than it did, and a report may link to another's study. */
  async resources(transaction, after) {
    const rows = await transaction.query<{
      key: number;
      type: string;
      id: string;
      plain: boolean;
    }>(sql`
      SELECT key, type, id, coalesce(content !~ '[^ -~]', true) AS plain
      FROM resources WHERE key > ${Number(after)} ORDER BY key LIMIT ${BATCH}`);
    for (const { key, type, id, plain } of rows) {
      if (type === 'DiagnosticReport') await refile(store, transaction, [{ type, id }]);
      if (plain) continue;
      const [stored] = await transaction.query<{ content: string | null }>(sql`
        SELECT content FROM resources WHERE key = ${key} FOR UPDATE`);
      const values = indexRows(resourceOf(stored), store.site.current.spec.timeZone);
      await transaction.query(sql`
        WITH cleared AS (DELETE FROM search_values WHERE resource_key = ${key})
        INSERT INTO search_values (resource_key, parameter, item, system, value, label, low, high)
        SELECT ${key}, found.* FROM ${rowsTable([...values.values()])}`);
    }
    return rows.at(-1)?.key.toString();
  },
});
