import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, existsSync, openSync } from 'node:fs';
import { chmod, mkdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { postgresBinaries, postgresUser, type SystemUser } from './binaries.ts';
import { requireOwnVersion } from './version.ts';

export interface PostgresOptions {
  /** Default: 127.0.0.1, on a free port. */
  host?: string;
  port?: number;
  /** More of postgresql.conf. */
  settings?: Record<string, string>;
}

const SETTINGS = {
  max_connections: '200',
  shared_buffers: '256MB',
  max_wal_size: '2GB',
  random_page_cost: '1.1',
  autovacuum_naptime: '10s',
  // Statements and the details of their errors hold patient data.
  log_min_error_statement: 'panic',
  log_error_verbosity: 'terse',
  log_checkpoints: 'off',
};

/** Ends PostgreSQL when its standard input closes, as it does even if Gantry is killed. */
const WITH_WATCHDOG = 'exec 9<&0; (read _ <&9; kill -INT $$) & exec "$@" 9<&- </dev/null';

/** A real PostgreSQL in a directory. The caller makes sure that no one else uses the directory. */
export class EmbeddedPostgres {
  url = '';
  private server?: ChildProcess;
  private stopping = false;

  static async start(directory: string, options: PostgresOptions = {}) {
    const user = await postgresUser();
    await requireOwnVersion(directory);
    const postgres = new EmbeddedPostgres(directory, await postgresBinaries(user), user, options);
    await postgres.initialize();
    await postgres.start();
    return postgres;
  }

  private constructor(
    private readonly directory: string,
    private readonly binaries: string,
    private readonly user: SystemUser | undefined,
    private readonly options: PostgresOptions,
  ) {}

  /** After `stop`, starts again on the same port. */
  async start(): Promise<void> {
    this.stopping = false;
    this.options.port ??= await freePort();
    const { host = '127.0.0.1', port } = this.options;
    const password = await readFile(this.path('password'), 'utf8');
    this.url = `postgresql://gantry:${password}@${host}:${port}/postgres`;
    // A Unix socket costs a third less for each statement, but its path may have only 103 bytes.
    const socket = !this.options.host && Buffer.byteLength(this.path(`.s.PGSQL.${port}`)) <= 103;
    if (socket) this.url += `?host=${encodeURIComponent(this.directory)}`;
    await this.awaitOrphan();

    // The children of a killed server hold its shared memory for a moment.
    for (let attempt = 1; !(await this.launch(host, port, socket)); attempt++) {
      const log = await readFile(this.path('postgres.log'), 'utf8');
      const reason = log.match(/(?<=(FATAL|PANIC): +).*/g)?.at(-1) ?? log.trim().split('\n').at(-1);
      if (attempt === 20 || !reason?.includes('shared memory')) {
        throw new Error(`PostgreSQL did not start: ${reason}; see ${this.path('postgres.log')}`);
      }
      await sleep(250);
    }
    this.server?.once('exit', () => void this.revive());
  }

  /** SIGQUIT skips the checkpoint, as a crash would. */
  async stop(signal: 'SIGINT' | 'SIGQUIT' = 'SIGINT'): Promise<void> {
    this.stopping = true;
    if (this.server?.kill(signal)) await once(this.server, 'exit');
  }

  private async revive(): Promise<void> {
    while (!this.stopping) {
      try {
        return await this.start();
      } catch (error) {
        console.error(`gantry: ${error instanceof Error ? error.message : error}`);
        await sleep(5_000);
      }
    }
  }

  private path(...names: string[]): string {
    return join(this.directory, ...names);
  }

  /**
   * Another user cannot walk through a 0700 parent such as /root. So the child gets the directory
   * as its file descriptor 3, and `home` is a path that goes through that.
   */
  private spawnIn(command: (home: string) => string[]): ChildProcess {
    const home = this.user && process.platform === 'linux' ? '/proc/self/fd/3' : this.directory;
    const log = openSync(this.path('postgres.log'), 'a', 0o600);
    const directory = openSync(this.directory, 'r');
    const [program = '', ...args] = command(home);
    try {
      // Its own process group: on Ctrl-C it must outlive the services' last writes.
      const options = { ...this.user, cwd: '/', detached: true, env: { LC_ALL: 'C' } };
      return spawn(program, args, { ...options, stdio: ['pipe', log, log, directory] });
    } finally {
      closeSync(log);
      closeSync(directory);
    }
  }

  private async initialize(): Promise<void> {
    await mkdir(this.directory, { recursive: true, mode: 0o700 });
    const fresh = !existsSync(this.path('data'));
    if (fresh) {
      await rm(this.path('data.new'), { recursive: true, force: true });
      const password = randomBytes(24).toString('hex');
      await writeFile(this.path('password'), password, { mode: 0o600, flush: true });
    }
    if (this.user && (fresh || (await stat(this.directory)).uid !== this.user.uid)) {
      const owner = `${this.user.uid}:${this.user.gid}`;
      await promisify(execFile)('chown', ['-R', owner, this.directory]);
    }
    if (!fresh) return chmod(this.path('data'), 0o700);

    const initdb = this.spawnIn((home) => [
      join(this.binaries, 'initdb'),
      ...['-D', `${home}/data.new`, '-U', 'gantry', `--pwfile=${home}/password`],
      ...['--auth=scram-sha-256', '--encoding=UTF8', '--locale=C'],
      ...['--locale-provider=builtin', '--builtin-locale=C.UTF-8'],
    ]);
    const [code] = await once(initdb, 'exit');
    if (code !== 0) throw new Error(`initdb failed; see ${this.path('postgres.log')}`);
    if (this.options.host) {
      const rule = 'host all all samenet scram-sha-256\n';
      await writeFile(this.path('data.new', 'pg_hba.conf'), rule, { flag: 'a' });
    }
    await rename(this.path('data.new'), this.path('data'));
  }

  private async launch(host: string, port: number, socket: boolean): Promise<boolean> {
    const settings = { ...SETTINGS, listen_addresses: host, port, ...this.options.settings };
    const server = this.spawnIn((home) => [
      ...['/bin/sh', '-c', WITH_WATCHDOG, 'sh', join(this.binaries, 'postgres')],
      ...['-D', `${home}/data`, '-k', socket ? `"${home.replaceAll('"', '""')}"` : ''],
      ...Object.entries(settings).map(([name, value]) => `--${name}=${value}`),
    ]);
    this.server = server;
    await once(server, 'spawn');
    while (server.exitCode === null && server.signalCode === null) {
      const { pid, state } = await this.readPidFile();
      if (pid === server.pid && state === 'ready') return true;
      await sleep(10);
    }
    return false;
  }

  private async readPidFile(): Promise<{ pid: number; state?: string }> {
    const text = await readFile(this.path('data', 'postmaster.pid'), 'utf8').catch(() => '');
    const lines = text.split('\n');
    return { pid: Number(lines[0]), state: lines[7]?.trim() };
  }

  /** The server of a killed Gantry may still be on its way down, at its watchdog's word. */
  private async awaitOrphan(): Promise<void> {
    for (let waited = 0; ; waited += 20) {
      const { pid } = await this.readPidFile();
      if (!pid || !(await this.servesOurData(pid))) break;
      if (waited > 60_000) {
        throw new Error(`PostgreSQL (process ${pid}) is still using ${this.directory}: stop it`);
      }
      await sleep(20);
    }
    // The number may belong to another process by now, which would keep PostgreSQL from starting.
    await rm(this.path('data', 'postmaster.pid'), { force: true });
  }

  private async servesOurData(pid: number): Promise<boolean> {
    const ours = await stat(this.path('data'));
    const its = await stat(`/proc/${pid}/cwd`).catch((error) => error.code);
    if (typeof its === 'object') return its.dev === ours.dev && its.ino === ours.ino;
    if (its === 'ENOENT' && process.platform === 'linux') return false;
    // Where /proc is missing or will not say, go by the program's name.
    const ps = promisify(execFile)('ps', ['-o', 'stat=,comm=', '-p', String(pid)]);
    const { stdout } = await ps.catch(async () => ({
      stdout: await readFile(`/proc/${pid}/comm`, 'utf8').catch(() => ''),
    }));
    return /^(?!Z).*postgres$/.test(stdout.trim());
  }
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const address = server.address();
  await once(server.close(), 'close');
  return typeof address === 'object' && address ? address.port : 0;
}
