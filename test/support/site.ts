import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Database, issueToken } from '@gantry/runtime';
import { createTestDatabase } from '@gantry/runtime/testing';
import { loadSite, type ServiceName } from '@gantry/site';
import type { Endpoints } from '../../cli/src/data-directory.ts';
import { startGantry } from './gantry.ts';
import { type Manifests, writeManifests } from './manifests.ts';
import { type Started, temporaryDirectory, waitFor } from './processes.ts';

export interface SiteOptions extends Manifests {
  env?: Record<string, string>;
  /** Let `gantry up` run its own PostgreSQL, in place of a database on the test run's server. */
  embeddedDatabase?: boolean;
  /** Default: a temporary directory. */
  data?: string;
  /** Node's arguments for another build than today's. */
  entry?: string[];
}

/** What tests do with a site, however it was started. */
export abstract class SiteClient {
  endpoints!: Endpoints;
  databaseUrl = '';
  private readonly databases = new Map<string, Database>();

  constructor(readonly data: string) {}

  urlOf(path: string): string {
    return new URL(path, this.endpoints.http).href;
  }

  /** With the token of every scope, unless `token` gives another, or null for none. */
  fetch(path: string, { token, ...init }: RequestInit & { token?: string | null } = {}) {
    const headers = new Headers(init.headers);
    if (token !== null) headers.set('authorization', `Bearer ${token ?? this.endpoints.token}`);
    return fetch(this.urlOf(path), { ...init, headers });
  }

  /** The body of a 2xx answer; undefined for 204. Anything else throws. */
  async json(path: string, init?: Parameters<SiteClient['fetch']>[1]) {
    const response = await this.fetch(path, init);
    const text = await response.text();
    if (!response.ok) throw new Error(`${path} answered ${response.status}: ${text}`);
    return text ? JSON.parse(text) : undefined;
  }

  token(
    scope: string,
    { patient, subject = 'tester' }: { patient?: string; subject?: string } = {},
  ) {
    const key = readFileSync(join(this.data, 'token-key.pem'), 'utf8');
    return issueToken(key, { subject, scope, patient, lifetimeSeconds: 3600 });
  }

  /** A service's schema: to look at its tables, or to publish events in its name. */
  database(service: ServiceName): Database {
    const key = `${service} ${this.databaseUrl}`;
    const database =
      this.databases.get(key) ?? new Database({ url: this.databaseUrl, connections: 2 }, service);
    this.databases.set(key, database);
    return database;
  }

  protected async closeDatabases(): Promise<void> {
    await Promise.all([...this.databases.values()].map((database) => database.close()));
    this.databases.clear();
  }
}

/** A real `gantry up` on free ports. */
export class TestSite extends SiteClient {
  process!: Started;

  constructor(
    private readonly options: SiteOptions,
    private readonly ownDatabase?: Awaited<ReturnType<typeof createTestDatabase>>,
  ) {
    super(options.data ?? temporaryDirectory());
  }

  /** Also after `kill`. The ports are new each time. */
  async start(): Promise<void> {
    const read = (name: string) => JSON.parse(readFileSync(join(this.data, name), 'utf8'));
    rmSync(join(this.data, 'endpoints.json'), { force: true });
    const site = join(this.data, 'site.yaml');
    this.process = startGantry(
      ['up', '--data', this.data, '--site', site, '--ephemeral-ports'],
      {
        env: { GANTRY_DATABASE_URL: this.ownDatabase?.url, ...this.options.env },
      },
      this.options.entry,
    );
    this.endpoints = await this.process.until('endpoints.json', () => read('endpoints.json'));
    this.databaseUrl = read('running.json').databaseUrl;
  }

  /** Replaces the manifests, and waits until they are in force. */
  async configure(manifests: Manifests): Promise<void> {
    const before = await loadSite([join(this.data, 'site.yaml')]).catch(() => undefined);
    const { version } = await writeManifests(this.data, manifests);
    if (version === before?.version) return;
    await waitFor('the new configuration', () => {
      const versions = this.logs().match(/(?<="version":")\w+/g);
      return versions?.at(-1) === version;
    });
  }

  logs(): string {
    return this.process.output();
  }

  async metrics(): Promise<string> {
    return (await fetch(this.endpoints.metrics)).text();
  }

  async kill(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    await this.process.stop(signal);
  }

  /** Stops the site in good order, and opens its data with today's build. */
  async restartAsToday(): Promise<void> {
    await this.closeDatabases();
    await this.kill('SIGTERM');
    this.options.entry = undefined;
    await this.start();
  }

  /** Ends the site for good. */
  async stop(): Promise<void> {
    await this.closeDatabases();
    await this.process?.stop(this.options.embeddedDatabase ? 'SIGTERM' : 'SIGKILL');
    await this.ownDatabase?.drop();
  }
}

export async function startSite(options: SiteOptions = {}): Promise<TestSite> {
  const database = options.embeddedDatabase ? undefined : await createTestDatabase();
  const site = new TestSite(options, database);
  try {
    await writeManifests(site.data, options);
    await site.start();
    return site;
  } catch (error) {
    await site.stop();
    throw error;
  }
}
