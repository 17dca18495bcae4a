import type { Database } from './database.ts';
import { sql } from './sql.ts';

/** Known by its name, and applied once. A released migration is never edited or removed. */
export interface Migration {
  name: string;
  /** Any number of statements; unqualified names are in the service's schema. */
  sql: string;
}

/** Safe when replicas start together: one applies what is missing while the others wait. */
export function migrate(database: Database, migrations: readonly Migration[]): Promise<void> {
  return database.transaction(async (transaction) => {
    await transaction.lock('migrations');
    await transaction.query(
      sql.raw(`
        CREATE SCHEMA IF NOT EXISTS ${database.schema};
        CREATE TABLE IF NOT EXISTS migrations (
          name text PRIMARY KEY,
          applied_at timestamptz NOT NULL DEFAULT now()
        )`),
    );
    const applied = await transaction.query<{ name: string }>(sql`SELECT name FROM migrations`);
    for (const migration of migrations) {
      if (applied.some(({ name }) => name === migration.name)) continue;
      await transaction.query(sql.raw(migration.sql)).catch((cause: Error) => {
        const what = `migration "${migration.name}" of ${database.service}`;
        throw new Error(`${what} failed: ${cause.message}`, { cause });
      });
      await transaction.query(sql`INSERT INTO migrations (name) VALUES (${migration.name})`);
    }
  });
}
