import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { EmbeddedPostgres } from '../../cli/src/postgres/embedded.ts';
import {
  run,
  runOk,
  startTcpProxy,
  type TcpProxy,
  temporaryDirectory,
  waitFor,
} from '../support/index.ts';

const SETTINGS = { wal_keep_size: '512MB', shared_buffers: '64MB' };

async function connected<Result>(url: string, use: (client: pg.Client) => Promise<Result>) {
  const client = new pg.Client(url);
  await client.on('error', () => {}).connect();
  return use(client).finally(() => client.end());
}

const ask = (server: EmbeddedPostgres, statement: string) =>
  connected(server.url, async (client) => (await client.query(statement)).rows);

/** PostgreSQL behind one address, as a Service gives it, which may come to lead to another server. */
export class PostgresService {
  server: EmbeddedPostgres;
  link: TcpProxy;
  url = '';
  private directory = join(temporaryDirectory(), 'postgres');

  async start() {
    this.server = await EmbeddedPostgres.start(this.directory, { settings: SETTINGS });
    this.link = await startTcpProxy(() => [Number(new URL(this.server.url).port)]);
    this.url = this.server.url.replace(/:\d+\/postgres.*/, `:${this.link.port}/postgres`);
  }

  /** A base backup of the running server, by PostgreSQL's low-level steps. */
  backUp(): Promise<string> {
    const copy = join(temporaryDirectory(), 'postgres');
    return connected(this.server.url, async (client) => {
      await client.query("SELECT pg_backup_start('test', fast => true)");
      // A file may go while it is copied.
      await run('cp', ['--archive', this.directory, copy]);
      const { rows } = await client.query(
        'SELECT labelfile FROM pg_backup_stop(wait_for_archive => false)',
      );
      await run('cp', ['--archive', join(this.directory, 'data', 'pg_wal'), join(copy, 'data')]);
      writeFileSync(join(copy, 'data', 'backup_label'), rows[0].labelfile);
      for (const name of ['postmaster.pid', 'postgresql.auto.conf'])
        rmSync(join(copy, 'data', name), { force: true });
      return copy;
    });
  }

  /** Makes a synchronous standby, lets the primary vanish without closing a socket, and promotes it. */
  async failOver() {
    const copy = await this.backUp();
    writeFileSync(join(copy, 'data', 'standby.signal'), '');
    const primary_conninfo = this.server.url.split('?')[0];
    const standby = await this.open(copy, { primary_conninfo });
    await ask(this.server, "ALTER SYSTEM SET synchronous_standby_names = '*'");
    await ask(this.server, 'SELECT pg_reload_conf()');
    const inStep =
      "SELECT FROM pg_stat_replication WHERE sync_state = 'sync' AND state = 'streaming'";
    await waitFor('the standby', async () => (await ask(this.server, inStep)).length > 0);
    await ask(this.server, 'SELECT pg_logical_emit_message(true, $$test$$, $$in step$$)');

    this.link.silence();
    this.link.set('stall');
    await this.replaceBy(standby, copy);
    await ask(standby, 'SELECT pg_promote()');
    this.link.silence();
    this.link.set('pass');
  }

  async restore(backup: string) {
    await this.replaceBy(await this.open(backup), backup);
  }

  async stop() {
    this.link?.stop();
    await this.server?.stop('SIGQUIT');
  }

  private async open(directory: string, settings = {}) {
    await runOk('chown', ['--recursive', `--reference=${this.directory}`, directory]);
    return EmbeddedPostgres.start(directory, { settings: { ...SETTINGS, ...settings } });
  }

  private async replaceBy(server: EmbeddedPostgres, directory: string) {
    await this.server.stop('SIGQUIT');
    rmSync(this.directory, { recursive: true });
    [this.server, this.directory] = [server, directory];
  }
}
