// These wait for PostgreSQL's and Gantry's real deadlines, so they all run at once.

import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Database, isTransient, migrate, sql } from '@gantry/runtime';
import { openTestSchema } from '@gantry/runtime/testing';
import pg from 'pg';
import { expect, test, vi } from 'vitest';
import { startSite, waitFor } from '../support/index.ts';
import { gauge, placeOrder, proxiedDatabase, reachesWorklist } from './support.ts';

vi.setConfig({ testTimeout: 180_000, maxConcurrency: 10 });

/** Far below what TCP would need to give up, which is what these tests must tell apart. */
const PATIENCE_MS = 100_000;

async function siteBehindProxy({ onTestFinished }) {
  const database = await proxiedDatabase();
  const site = await startSite({ env: { GANTRY_DATABASE_URL: database.url } });
  const direct = new pg.Client(database.direct);
  await direct.connect();
  onTestFinished(() =>
    direct
      .end()
      .then(() => site.stop())
      .then(database.drop),
  );
  return { site, direct, link: database.link };
}

async function poolsBehindProxy({ onTestFinished }) {
  const { url, direct, link, drop } = await proxiedDatabase();
  const [far, near] = [url, direct].map((url) => new Database({ url, connections: 8 }, 'test'));
  onTestFinished(() => near.close().then(drop));
  const waiting = async () =>
    (
      await near.query(sql`SELECT FROM pg_locks WHERE NOT granted AND database = (
    SELECT oid FROM pg_database WHERE datname = current_database())`)
    ).length;
  return { far, near, link, waiting };
}

test.concurrent('the locks of a lost node are freed, and the wait is logged (O1)', async (context) => {
  const { site, direct, link } = await siteBehindProxy(context);
  await direct.query('BEGIN; LOCK gantry_mwl_scp.steps');
  const first = await placeOrder(site);
  await waitFor('the log', () => /"heldBy":\[.*a statement waits for a lock/.test(site.logs()));
  link.silence();
  await site.kill();
  await direct.query('ROLLBACK');
  await site.start();
  const second = await placeOrder(site);
  for (const exam of [first, second]) await reachesWorklist(site, exam, PATIENCE_MS);
});

test.concurrent('after a failover that closes no socket, orders flow again (O2)', async (context) => {
  const { site, link } = await siteBehindProxy(context);
  await reachesWorklist(site, await placeOrder(site));
  link.silence()();
  const exam = await waitFor('an order to be accepted', () => placeOrder(site), PATIENCE_MS);
  await reachesWorklist(site, exam, PATIENCE_MS);
  expect(site.logs()).toContain('PostgreSQL has gone silent');
  const listening = sql`SELECT FROM pg_stat_activity WHERE datname = current_database() AND state = 'idle'
    AND application_name = 'gantry_events' AND query IN ('LISTEN gantry_events', ';')`;
  await waitFor(
    'a new listener',
    async () => (await site.database('audit').query(listening)).length > 0,
    PATIENCE_MS,
  );
  expect(await gauge(site, 'gantry_parked_events')).toBe(0);
});

test.concurrent('while PostgreSQL is silent, a gauge says so', async (context) => {
  const { site, link } = await siteBehindProxy(context);
  const upIn = (services: number) =>
    waitFor(
      'the gauge',
      async () => (await gauge(site, 'gantry_dependency_up.dependency="database"')) === services,
      PATIENCE_MS,
    );
  await upIn(6);
  link.set('stall');
  await upIn(0);
  link.silence();
  link.set('pass');
  await upIn(6);
});

test.concurrent("a lost replica's sessions do not each get a lock in turn", async (context) => {
  const { far, near, link, waiting } = await poolsBehindProxy(context);
  await migrate(near, []);
  await near.query(sql`CREATE SEQUENCE turns`);
  const takeTurn = (database: Database) =>
    database.transaction(async (transaction) => {
      const [{ turn }] = await transaction.query(sql`
        SELECT nextval('turns') AS turn FROM pg_advisory_xact_lock(${database.lockId('shared')})`);
      return turn;
    });
  await near.transaction(async (transaction) => {
    await transaction.lock('shared');
    for (let count = 0; count < 6; count++) takeTurn(far).catch(() => {});
    await waitFor('the queue', async () => (await waiting()) === 6);
    link.silence();
    link.set('fail');
  });
  expect(await takeTurn(near)).toBeLessThanOrEqual(3);
});

test.concurrent('a session that was lost in the middle of a message is ended by the one that it blocks', async (context) => {
  const { near } = await poolsBehindProxy(context);
  const lost = new pg.Client({
    connectionString: near.pool.options.connectionString,
    application_name: 'gantry_test',
  });
  await lost.on('error', () => {}).connect();
  await lost.query(
    "BEGIN; SELECT pg_advisory_xact_lock(hashtextextended('gantry_test/shared', 0))",
  );
  // The first bytes of a Query message.
  lost.connection.stream.write(Buffer.from('Q\0\0\x10\0SELECT', 'latin1'));
  const ended = once(lost.connection.stream, 'close');
  await near.transaction((transaction) => transaction.lock('shared'));
  await ended;
});

test.concurrent('one dead connection ends all of its pool', async (context) => {
  const { far, link } = await poolsBehindProxy(context);
  await Promise.all([1, 2, 3, 4].map(() => far.query(sql`SELECT pg_sleep(0.1)`)));
  expect(far.pool.idleCount).toBeGreaterThan(1);
  link.silence();
  const error = await far.query(sql`SELECT 1`).catch((error) => error);
  expect([isTransient(error), error.message]).toEqual([
    true,
    expect.stringMatching(/got no answer for \d+ s/),
  ]);
  expect(await far.query(sql`SELECT 1 AS n`)).toEqual([{ n: 1 }]);
  await far.close();
});

test.concurrent('a long statement, a slow transaction, a slow cursor and a long migration all finish', async ({
  onTestFinished,
}) => {
  const { database, close } = await openTestSchema('test', []);
  onTestFinished(close);
  // Longer than any deadline for silence.
  const SECONDS = 33;
  const rows = [];
  await Promise.all([
    database.query(sql`SELECT pg_sleep(${SECONDS})`),
    database.transaction(async (transaction) => {
      await transaction.query(sql`CREATE TABLE slow ()`);
      await sleep(SECONDS * 1000);
    }),
    (async () => {
      for await (const { n } of database.stream(sql`SELECT generate_series(1, 2) AS n`, 1)) {
        if (rows.push(n) === 1) await sleep(SECONDS * 1000);
      }
    })(),
    migrate(database, [
      { name: 'long', sql: `SELECT pg_sleep(${SECONDS}); CREATE TABLE migrated ()` },
    ]),
  ]);
  expect([rows, await database.query(sql`SELECT FROM slow, migrated`)]).toEqual([[1, 2], []]);
});

test.concurrent('a replica that is lost while it migrates does not keep the next from starting', async (context) => {
  const { far, near, link } = await poolsBehindProxy(context);
  const index = { name: 'slow', concurrently: true, sql: 'SELECT pg_sleep(2)' };
  migrate(far, [index]).catch(() => {});
  const running = sql`SELECT FROM pg_stat_activity WHERE query = ${index.sql} AND datname = current_database()`;
  await waitFor('the migration', async () => (await near.query(running)).length > 0);
  link.silence();
  link.set('fail');
  await migrate(near, [index]);
  expect(await near.query(sql`SELECT name FROM migrations`)).toEqual([{ name: 'slow' }]);
});
