import { afterEach, beforeEach, expect, it } from 'vitest';
import { openTestSchema } from '../testing/index.ts';
import { migrate } from './migrations.ts';
import { sql } from './sql.ts';

const table = { name: 'table', sql: 'CREATE TABLE t (n int); INSERT INTO t VALUES (1), (1)' };
let schema: Awaited<ReturnType<typeof openTestSchema>>;
beforeEach(async () => {
  schema = await openTestSchema('test', [table]);
});
afterEach(() => schema.close());

it('builds an index concurrently, and mends one that a failed try left invalid (O19)', async () => {
  const { database } = schema;
  const index = {
    name: 'index',
    concurrently: true,
    sql: 'CREATE UNIQUE INDEX CONCURRENTLY IF NOT EXISTS t_n ON t (n)',
  };
  const validity = () =>
    database.query(sql`SELECT indisvalid FROM pg_index WHERE indrelid = 't'::regclass`);
  await expect(migrate(database, [table, index])).rejects.toThrow(
    'migration "index" of test failed',
  );
  expect(await validity()).toEqual([{ indisvalid: false }]);
  await database.query(sql`DELETE FROM t`);
  await Promise.all([1, 2, 3].map(() => migrate(database, [table, index])));
  expect(await validity()).toEqual([{ indisvalid: true }]);
});

it('lets writers pass while it waits for a table that is in use, and then applies (O19)', async () => {
  const { database } = schema;
  const waiting = sql`SELECT FROM pg_locks WHERE relation = 't'::regclass AND NOT granted`;
  let migrated: Promise<void>;
  await database.transaction(async (reader) => {
    await reader.query(sql`SELECT FROM t`);
    migrated = migrate(database, [table, { name: 'column', sql: 'ALTER TABLE t ADD m int' }]);
    await expect.poll(() => database.query(waiting), { timeout: 20_000 }).toHaveLength(1);
    // Behind a migration that went on waiting, this would never end.
    await database.query(sql`INSERT INTO t VALUES (2)`);
  });
  await migrated;
  expect(await database.query(sql`SELECT n, m FROM t WHERE n = 2`)).toEqual([{ n: 2, m: null }]);
});
