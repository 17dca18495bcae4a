import { mkdir } from 'node:fs/promises';
import { createLogger, Database, Secrets } from '@gantry/runtime';
import {
  checksOf,
  databaseSettings,
  examine,
  openBlobStore,
  openKafka,
} from '@gantry/runtime/host';
import { dependencies, environment } from '@gantry/site';
import { Command } from 'commander';
import { DataDirectory, DEFAULT_DATA_DIRECTORY } from '../data-directory.ts';
import { repeated } from '../site-client.ts';
import { settingsOfSite } from './attach.ts';
import { localSettings } from './local-settings.ts';

const without = {
  database: 'none is named, so gantry up runs its own',
  kafka: 'none is named, so events go through PostgreSQL',
  'blob-store': '',
  issuer: 'none is named, so gantry token issues the tokens',
};

export async function run(args: string[]): Promise<number> {
  const { site: siteFiles, data } = new Command('gantry check')
    .description(
      "Tries each system that a site depends on, with the site's credentials. Exits 1 if one fails.",
    )
    .option(
      '--site <file>',
      'manifests of a site that need not be running; may be repeated',
      repeated,
    )
    .option('--data <directory>', `the site's data directory (default: ${DEFAULT_DATA_DIRECTORY})`)
    .parse(args, { from: 'user' })
    .opts<{ site?: string[]; data?: string }>();
  const databaseUrl = process.env[environment.databaseUrl];
  const settings = siteFiles
    ? localSettings(new DataDirectory(data ?? DEFAULT_DATA_DIRECTORY), { siteFiles, databaseUrl })
    : await settingsOfSite(data);
  const site = await settings.readSite(undefined);
  const { spec } = site;
  const secrets = new Secrets(settings.secretsDirectory);
  const checks = checksOf({
    spec: () => spec,
    secrets,
    async blobs() {
      // As `gantry up` would make it.
      if (siteFiles && !spec.blobStore?.s3)
        await mkdir(settings.dataDirectory, { recursive: true, mode: 0o700 });
      return openBlobStore(spec, secrets, settings.dataDirectory);
    },
    async database() {
      if (!spec.database && !settings.databaseUrl) return undefined;
      return new Database(await databaseSettings(spec, secrets, settings.databaseUrl), 'check');
    },
    transport: () => openKafka(site, secrets, createLogger()),
  });

  const findings = await Promise.all(
    dependencies.map((name) => examine(name, () => checks[name](true))),
  );
  for (const [index, name] of dependencies.entries()) {
    const found = findings[index];
    const verdict = found?.error ? `FAILED: ${found.error}` : found ? 'ok' : without[name];
    console.log(`${name.padEnd(11)}${verdict}`);
    for (const warning of found?.warnings ?? []) console.log(`${''.padEnd(11)}warning: ${warning}`);
  }
  // A check that met silence is still waiting.
  process.exit(findings.some((found) => found?.error) ? 1 : 0);
}
