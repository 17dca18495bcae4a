import type { Logger } from '@gantry/runtime';
import type pg from 'pg';
import { backoffMs, pause } from '../loop.ts';
import type { Database } from './database.ts';
import { isConflict } from './errors.ts';
import { execute } from './pool.ts';
import { sql } from './sql.ts';

/** Known by its name, and applied once. A released migration is never edited or removed. */
export interface Migration {
  name: string;
  /** Any number of statements; unqualified names are in the service's schema. */
  sql: string;
  /**
   * Runs outside a transaction, as `CREATE INDEX CONCURRENTLY` must. It is then one statement, which
   * can be run twice: write `IF NOT EXISTS`. An index that a failed try left invalid is dropped first.
   */
  concurrently?: boolean;
}

/** Every query queues behind a migration that waits for a table, so it waits only this long. */
const LOCK_TIMEOUT = '500ms';
const POLL_MS = 100;

async function dropInvalidIndexes(client: pg.PoolClient): Promise<void> {
  const invalid = await execute<{ name: string }>(
    client,
    sql`
    SELECT indexrelid::regclass::text AS name FROM pg_index JOIN pg_class ON oid = indexrelid
    WHERE NOT indisvalid AND relnamespace = current_schema()::regnamespace`,
  );
  for (const { name } of invalid) await execute(client, `DROP INDEX CONCURRENTLY ${name}`);
}

async function apply(client: pg.PoolClient, migration: Migration): Promise<void> {
  if (migration.concurrently) await dropInvalidIndexes(client);
  else await execute(client, `BEGIN; SET LOCAL lock_timeout = '${LOCK_TIMEOUT}'`);
  await execute(client, migration.sql);
  await execute(client, sql`INSERT INTO migrations (name) VALUES (${migration.name})`);
  if (!migration.concurrently) await execute(client, 'COMMIT');
}

async function applyWhenTablesAreFree(client: pg.PoolClient, migration: Migration, log?: Logger) {
  for (let failures = 0; ; failures++) {
    try {
      return await apply(client, migration);
    } catch (error) {
      if (!isConflict(error)) throw error;
      await execute(client, 'ROLLBACK');
      if (failures % 12 === 0)
        log?.warn({ migration: migration.name }, 'a migration waits for a table that is in use');
      await pause(backoffMs(failures, { firstMs: 500 }));
    }
  }
}

/** Safe when replicas start together: one applies what is missing while the others wait. */
export function migrate(
  database: Database,
  migrations: readonly Migration[],
  log?: Logger,
): Promise<void> {
  return database.session(async (client) => {
    // An index that is built concurrently waits for older transactions, and holds up none.
    await execute(client, 'SET lock_timeout = 0');
    // A replica that waited inside a statement would block an index that is built concurrently.
    const lock = sql`SELECT 1 WHERE pg_try_advisory_lock(${database.lockId('migrations')})`;
    while ((await execute(client, lock)).length === 0) await pause(POLL_MS);
    await execute(
      client,
      `
      CREATE SCHEMA IF NOT EXISTS ${database.schema};
      CREATE TABLE IF NOT EXISTS ${database.schema}.migrations (
        name text PRIMARY KEY,
        applied_at timestamptz NOT NULL DEFAULT now()
      )`,
    );
    const applied = await execute<{ name: string }>(client, 'SELECT name FROM migrations');
    for (const migration of migrations) {
      if (applied.some(({ name }) => name === migration.name)) continue;
      await applyWhenTablesAreFree(client, migration, log).catch((cause: Error) => {
        const what = `migration "${migration.name}" of ${database.service}`;
        throw new Error(`${what} failed: ${cause.message}`, { cause });
      });
    }
  });
}
