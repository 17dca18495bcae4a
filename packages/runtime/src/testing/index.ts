import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { Database } from '../database/database.ts';
import { type Migration, migrate } from '../database/migrations.ts';
import { runtimeMigrations } from '../host/hosted-service.ts';

async function administer(statement: string): Promise<void> {
  const client = new pg.Client(process.env.GANTRY_TEST_DATABASE_URL);
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

/** An empty database on the test run's PostgreSQL. */
export async function createTestDatabase() {
  const name = `test_${randomBytes(6).toString('hex')}`;
  await administer(`CREATE DATABASE ${name} STRATEGY file_copy`);
  const url = new URL(process.env.GANTRY_TEST_DATABASE_URL ?? '');
  url.pathname = name;
  return { url: url.href, drop: () => administer(`DROP DATABASE IF EXISTS ${name} WITH (FORCE)`) };
}

/** One service's migrated schema, for a test that needs no running site. */
export async function openTestSchema(service: string, migrations: readonly Migration[]) {
  const { url, drop } = await createTestDatabase();
  const database = new Database({ url, connections: 5 }, service);
  await migrate(database, [...runtimeMigrations, ...migrations]);
  return { database, url, close: () => database.close().then(drop) };
}
