import { once } from 'node:events';
import { existsSync, openSync } from 'node:fs';
import { mkdir, readFile, rename, rm, unlink, writeFile } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { join, resolve } from 'node:path';
import { generateTokenKey } from '@gantry/runtime';

export const DEFAULT_DATA_DIRECTORY = '.gantry';

export interface DicomEndpoint {
  host: string;
  port: number;
  tlsPort?: number;
  aeTitle: string;
}

/** The content of endpoints.json. */
export interface Endpoints {
  hl7: { host: string; port: number; tlsPort?: number };
  worklist: DicomEndpoint;
  storage: DicomEndpoint;
  http: string;
  metrics: string;
  token: string;
  signerCa: string;
}

/** Where `gantry up` keeps a site. */
export class DataDirectory {
  readonly root: string;

  constructor(root: string) {
    this.root = resolve(root);
  }

  path(name: 'endpoints.json' | 'running.json' | 'token-key.pem' | 'postgres' | 'secrets'): string {
    return join(this.root, name);
  }

  /**
   * Holds the directory until the process ends. The lock is a listening socket, which the system
   * closes however the process dies.
   */
  async lock(): Promise<void> {
    await mkdir(this.root, { recursive: true, mode: 0o700 }).catch((cause) => {
      throw new Error(`cannot make the data directory ${this.root}: ${cause.code}`, { cause });
    });
    // A socket's path may have about 100 bytes, and the directory's may have more.
    const short = process.platform === 'linux' && `/proc/self/fd/${openSync(this.root, 'r')}`;
    const path = join(short || this.root, 'lock');
    const inUse = new Error(`the data directory ${this.root} is in use by another gantry`);
    const listen = async () => {
      const server = createServer((socket) => socket.destroy());
      await once(server.listen(path).unref(), 'listening');
    };
    await listen().catch(async (cause) => {
      if (cause.code !== 'EADDRINUSE') {
        throw new Error(`cannot use the data directory ${this.root}: ${cause.code}`, { cause });
      }
      if (await answers(path)) throw inUse;
      // Not `rm`: after its stat of a socket, Node 20 resolves the next module without its links.
      await unlink(path).catch(() => {});
      await listen().catch(() => Promise.reject(inUse));
    });
  }

  async tokenKey(): Promise<string> {
    if (!existsSync(this.path('token-key.pem'))) {
      await writePrivate(this.path('token-key.pem'), generateTokenKey());
    }
    return readFile(this.path('token-key.pem'), 'utf8');
  }

  /** `running.json` lets the other commands reach the database of the running site. */
  async announce(endpoints: Endpoints, running: RunningSite): Promise<void> {
    await writePrivate(this.path('running.json'), JSON.stringify(running));
    await writePrivate(this.path('endpoints.json'), `${JSON.stringify(endpoints, null, 2)}\n`);
  }

  /** What the running site announced. `advice` ends the error when none is running. */
  async endpoints(advice = 'start it, or give --data or --url'): Promise<Endpoints> {
    const json = await readFile(this.path('endpoints.json'), 'utf8').catch((cause) => {
      throw new Error(`no site is running in ${this.root}: ${advice}`, { cause });
    });
    return JSON.parse(json);
  }

  async withdraw(): Promise<void> {
    await rm(this.path('endpoints.json'), { force: true });
    await rm(this.path('running.json'), { force: true });
  }
}

export interface RunningSite {
  databaseUrl?: string;
  siteFiles: string[];
}

async function writePrivate(path: string, text: string): Promise<void> {
  await writeFile(`${path}.new`, text, { mode: 0o600, flush: true });
  await rename(`${path}.new`, path);
}

function answers(path: string): Promise<boolean> {
  const socket = connect(path);
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
