import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { type BlobStore, Database, Secrets, sql } from '@gantry/runtime';
import {
  databaseSettings,
  type HostSettings,
  openBlobStore,
  settingsFromEnvironment,
} from '@gantry/runtime/host';
import { environment, type ServiceName, type SiteConfiguration } from '@gantry/site';
import { DataDirectory, DEFAULT_DATA_DIRECTORY, type RunningSite } from '../data-directory.ts';
import { localSettings } from './local-settings.ts';

export interface AttachedSite {
  site: SiteConfiguration;
  settings: HostSettings;
  secrets: Secrets;
  /** The service's schema. The caller closes it. */
  database: Database;
  openBlobs(): Promise<BlobStore>;
}

/**
 * For a maintenance command: the stores of the site that `gantry up` is running in a data
 * directory, or, inside a pod with no `--data`, those that the environment names.
 */
export async function attach(service: ServiceName, data?: string): Promise<AttachedSite> {
  const settings = await settingsOfSite(data);
  const site = await settings.readSite(undefined);
  const secrets = new Secrets(settings.secretsDirectory);
  const connection = await databaseSettings(site.spec, secrets, settings.databaseUrl);
  const database = new Database(connection, service);
  await database.query(sql`SELECT 1`);
  const openBlobs = () => openBlobStore(site.spec, secrets, settings.dataDirectory);
  return { site, settings, secrets, database, openBlobs };
}

export async function settingsOfSite(data?: string): Promise<HostSettings> {
  const inPod = data === undefined && process.env[environment.configuration];
  return inPod ? settingsFromEnvironment() : runningSettings(data);
}

async function runningSettings(data = DEFAULT_DATA_DIRECTORY): Promise<HostSettings> {
  const directory = new DataDirectory(data);
  if (!existsSync(directory.path('running.json'))) {
    throw new Error(`no site is running in ${directory.root}: start it, or name another --data`);
  }
  const running: RunningSite = JSON.parse(await readFile(directory.path('running.json'), 'utf8'));
  return localSettings(directory, running);
}
