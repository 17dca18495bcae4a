import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EmbeddedPostgres } from '../../cli/src/postgres/embedded.ts';

/** One PostgreSQL for the run, in which each test makes its own database. */
export default async function setUp() {
  process.env.TCP_NODELAY = '1';
  process.env.AWS_EC2_METADATA_DISABLED = 'true';
  if (process.env.GANTRY_TEST_DATABASE_URL) return;
  const directory = await mkdtemp(join(tmpdir(), 'gantry-test-'));
  // Tests of durability start a PostgreSQL of their own.
  const settings = { fsync: 'off', max_connections: '500' };
  const postgres = await EmbeddedPostgres.start(join(directory, 'postgres'), { settings });
  // Without the Unix socket: tests reach it through TCP proxies, and as other users.
  process.env.GANTRY_TEST_DATABASE_URL = postgres.url.split('?')[0];
  return async () => {
    await postgres.stop('SIGQUIT');
    await rm(directory, { recursive: true, force: true });
  };
}
