import type { ServiceContext } from '../service.ts';
import type { Transaction } from './database.ts';
import type { Migration } from './migrations.ts';
import { sql } from './sql.ts';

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

/**
 * Does the part of an upgrade that needs code or takes long, while the service serves. Each batch
 * commits with its position, so the work goes on after a restart.
 */
export function startBackfills(
  { database, log, loop, meter }: ServiceContext,
  backfills: Record<string, Backfill>,
): void {
  const due = sql`backfills WHERE not_before <= now() AND name = ANY (${Object.keys(backfills)})`;
  loop('upgrading stored data', { intervalMs: 60_000 }, () =>
    database.transaction(async (transaction) => {
      if (!(await transaction.tryLock('backfills'))) return false;
      const [next] = await transaction.query<{ key: number; name: string; position: string }>(sql`
        SELECT key, name, position FROM ${due} ORDER BY key LIMIT 1`);
      if (!next) return false;
      const position = await backfills[next.name]?.(transaction, next.position);
      if (position === undefined) {
        transaction.defer(sql`DELETE FROM backfills WHERE key = ${next.key}`);
        transaction.afterCommit(() => log.info({ step: next.name }, 'an upgrade step is done'));
      } else {
        transaction.defer(sql`UPDATE backfills SET position = ${position} WHERE key = ${next.key}`);
      }
      return true;
    }),
  );
  const description = 'Steps of an upgrade that are still running in the background.';
  meter.createGauge('gantry_upgrade_steps', { description }, async (observe) => {
    const [row] = await database.query<{ count: number }>(sql`SELECT count(*) FROM ${due}`);
    observe(row?.count ?? 0);
  });
}
