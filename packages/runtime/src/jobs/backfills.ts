import type { Logger } from '@gantry/runtime';
import type { Database, Transaction } from '../database/database.ts';
import type { Migration } from '../database/migrations.ts';
import type { Sql } from '../database/sql.ts';
import { sql } from '../database/sql.ts';
import type { Meter } from '../telemetry/metrics.ts';
import type { Jobs } from './job.ts';
import type { Rollout } from './rollout.ts';

/** A migration queues its backfill by inserting the name here. They run in that order. */
export const backfillsMigration: Migration = {
  name: 'runtime/backfills',
  sql: `
    CREATE TABLE backfills (
      key integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      name text NOT NULL,
      position text NOT NULL DEFAULT '',
      not_before timestamptz NOT NULL DEFAULT now()
    )`,
};

/** One batch after a position, which is empty at first. Returns the next; undefined at the end. */
export type Backfill = (transaction: Transaction, after: string) => Promise<string | undefined>;

/** A step of one batch. */
export const atOnce =
  (work: (transaction: Transaction) => Promise<unknown>): Backfill =>
  (transaction) =>
    work(transaction).then(() => undefined);

/**
 * Format 1 kept each queue in columns of its own. This step, which goes before all others, makes
 * jobs of what the last replica of that release has left there.
 */
export const earlierQueuesMigration: Migration = {
  name: 'runtime/earlier-queues',
  sql: `
    INSERT INTO backfills (key, name, after_rollout) OVERRIDING SYSTEM VALUE
    VALUES (0, 'earlier queues', true)`,
};

export interface BackfillParts {
  database: Database;
  jobs: Jobs;
  rollout: Pick<Rollout, 'isOver'>;
  log: Logger;
  meter: Meter;
}

/**
 * Does the part of an upgrade that needs code or takes long, as a job, while the service serves.
 * Each batch commits with its position, so the work goes on after a restart.
 */
export async function startBackfills(
  { database, jobs, rollout, log, meter }: BackfillParts,
  backfills: Record<string, Backfill>,
): Promise<void> {
  const count = async (condition: Sql) => {
    const [row] = await database.query<{ count: number }>(sql`
      SELECT count(*) FROM backfills WHERE name = ANY (${Object.keys(backfills)}) AND ${condition}`);
    return row?.count ?? 0;
  };
  const due = sql`not_before <= now()`;

  async function runBatch(transaction: Transaction): Promise<boolean> {
    await transaction.lock('backfills');
    const [next] = await transaction.query<{ key: number; name: string; position: string }>(sql`
      SELECT key, name, position FROM backfills
      WHERE name = ANY (${Object.keys(backfills)}) AND ${due} AND (${rollout.isOver} OR NOT after_rollout)
      ORDER BY key LIMIT 1`);
    if (!next) return false;
    const position = await backfills[next.name]?.(transaction, next.position);
    if (position === undefined) {
      transaction.defer(sql`DELETE FROM backfills WHERE key = ${next.key}`);
      transaction.afterCommit(() => log.debug({ step: next.name }, 'an upgrade step is done'));
    } else {
      transaction.defer(sql`UPDATE backfills SET position = ${position} WHERE key = ${next.key}`);
    }
    return true;
  }

  jobs.handle('upgrade', {
    async run({ signal, progress, report }) {
      for (let { done } = progress; await database.transaction(runBatch); signal.throwIfAborted()) {
        report({ done: ++done });
      }
      if ((await count(sql`true`)) === 0) return undefined;
      return { againInSeconds: (await count(due)) > 0 ? 2 : 60 };
    },
  });
  if ((await count(sql`true`)) > 0) await database.queue({ kind: 'upgrade', reschedule: true });
  const description = 'Steps of an upgrade that are still running in the background.';
  meter.createGauge('gantry_upgrade_steps', { description }, async (observe) =>
    observe(await count(due)),
  );
}
