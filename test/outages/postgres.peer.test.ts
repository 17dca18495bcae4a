import { chmodSync, chownSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from '@gantry/runtime';
import { createTestDatabase } from '@gantry/runtime/testing';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { postgresUser } from '../../cli/src/postgres/binaries.ts';
import {
  freePort,
  gantry,
  peer,
  runOk,
  start,
  startSite,
  temporaryDirectory,
  waitForPort,
} from '../support/index.ts';
import { placeOrder, reachesWorklist } from './support.ts';

const user = await postgresUser();

function openDirectory() {
  const directory = temporaryDirectory();
  chmodSync(directory, 0o777);
  return directory;
}

async function behindPgBouncer(...settings: string[]) {
  const database = await createTestDatabase();
  const [directory, url, port] = [openDirectory(), new URL(database.url), await freePort()];
  writeFileSync(join(directory, 'users'), `"${url.username}" "${url.password}"\n`);
  const lines = [
    ...['[databases]', `* = host=${url.hostname} port=${url.port}`, '[pgbouncer]'],
    ...['listen_addr = 127.0.0.1', `listen_port = ${port}`, 'unix_socket_dir ='],
    ...['auth_type = scram-sha-256', `auth_file = ${directory}/users`, 'default_pool_size = 100'],
  ];
  writeFileSync(join(directory, 'pgbouncer.ini'), `${[...lines, ...settings].join('\n')}\n`);
  const pooler = start(peer('pgbouncer'), [join(directory, 'pgbouncer.ini')], user);
  await waitForPort(port);
  const direct = new pg.Client(database.url);
  await direct.connect();
  onTestFinished(() =>
    pooler
      .stop('SIGKILL')
      .then(() => direct.end())
      .then(database.drop),
  );
  url.port = `${port}`;
  const schemas = async () => {
    const { rows } = await direct.query(
      `SELECT DISTINCT schemaname FROM pg_stat_user_tables ORDER BY 1`,
    );
    return rows.map(({ schemaname }) => schemaname);
  };
  return { env: { GANTRY_DATABASE_URL: url.href }, schemas, direct };
}

test('a site runs through PgBouncer in session mode, with its own settings (O13)', async () => {
  const { env, schemas, direct } = await behindPgBouncer('pool_mode = session');
  await direct.query(`ALTER DATABASE ${direct.database} SET synchronous_commit = off`);
  const site = await startSite({ env });
  await reachesWorklist(site, await placeOrder(site));
  expect(await site.database('audit').query(sql`SHOW synchronous_commit`)).toEqual([
    { synchronous_commit: 'on' },
  ]);
  await site.stop();
  expect((await schemas()).filter((name) => !name.startsWith('gantry_'))).toEqual([]);
});

test.each([0, 1])(
  'PgBouncer in transaction mode is refused before anything is written; round robin %i (O13)',
  async (order) => {
    const { env, schemas } = await behindPgBouncer(
      'pool_mode = transaction',
      `server_round_robin = ${order}`,
    );
    const { code, stderr } = await gantry(
      ['up', '--data', temporaryDirectory(), '--ephemeral-ports'],
      { env },
    );
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/transaction mode, such as PgBouncer. Set .* pool_mode to session/),
    ]);
    expect(await schemas()).toEqual([]);
  },
);

test("another version's data is refused untouched, and opens by the steps in the message (O20)", async () => {
  const [version] = readdirSync('/usr/lib/postgresql').sort();
  const program = (name: string) => `/usr/lib/postgresql/${version}/bin/${name}`;
  const data = openDirectory();
  const home = join(data, 'postgres');
  mkdirSync(home);
  if (user) chownSync(home, user.uid, user.gid);
  writeFileSync(join(home, 'password'), 'secret');
  const asUser = { ...user, cwd: '/' };
  const own = ['-D', join(home, 'data'), '-U', 'gantry', `--pwfile=${home}/password`, '--no-sync'];
  await runOk(
    program('initdb'),
    [...own, '--auth=scram-sha-256', '--encoding=UTF8', '--locale=C'],
    asUser,
  );

  async function withOwnServer(work) {
    const port = await freePort();
    const server = start(
      program('postgres'),
      ['-D', join(home, 'data'), '-p', `${port}`, '-k', '', '-N', '200'],
      asUser,
    );
    await server.until('PostgreSQL', () => server.output().includes('ready to accept'));
    const site = await startSite({
      data,
      env: { GANTRY_DATABASE_URL: `postgresql://gantry:secret@127.0.0.1:${port}/postgres` },
    });
    return work(site).finally(() => site.stop().then(() => server.stop('SIGINT')));
  }
  const exam = await withOwnServer(placeOrder);

  const control = () => readFileSync(join(home, 'data', 'global', 'pg_control'));
  const before = [control(), readdirSync(home)];
  const { code, stderr } = await gantry(['up', '--data', data, '--ephemeral-ports']);
  expect(code).toBe(1);
  expect(stderr).toContain(`was made by PostgreSQL ${version}, and this Gantry has PostgreSQL 18`);
  expect(stderr).toContain('GANTRY_DATABASE_URL');
  expect([control(), readdirSync(home)]).toEqual(before);
  await withOwnServer((site) => reachesWorklist(site, exam));
});
