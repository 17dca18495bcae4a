import { resolve } from 'node:path';
import { startWorker } from '@gantry/dicom/start-worker';
import { EVERY_SCOPE, issueToken } from '@gantry/runtime';
import { Host, ServiceThread } from '@gantry/runtime/host';
import { environment, loadSite, serviceNames } from '@gantry/site';
import { Command } from 'commander';
import { DataDirectory, DEFAULT_DATA_DIRECTORY } from '../data-directory.ts';
import { EmbeddedPostgres } from '../postgres/embedded.ts';
import { stopRequested } from '../signals.ts';
import { repeated } from '../site-client.ts';
import { describeEndpoints, endpointsOf } from './endpoints.ts';
import { localSettings } from './local-settings.ts';
import { loadService, secondThread } from './services.ts';

interface UpOptions {
  site?: string[];
  data: string;
  host: string;
  ephemeralPorts?: boolean;
  demo?: boolean;
  exit?: boolean;
}

const LOOPBACK = /^(localhost|127(\.\d+){3}|::1)$/;
const TOKEN_LIFETIME_SECONDS = 90 * 86_400;

function parse(args: string[]): UpOptions {
  const options = new Command('gantry up')
    .description('Runs a whole site on this machine: six services and PostgreSQL.')
    .option('--site <file>', 'HospitalSite and ModalityAE manifests; may be repeated', repeated)
    .option('--data <directory>', 'where the site keeps everything', DEFAULT_DATA_DIRECTORY)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--ephemeral-ports', 'let the system choose the ports; see endpoints.json')
    .option('--demo', 'play one synthetic exam once the site is ready')
    .option('--exit', 'with --demo: stop when the exam is over')
    .parse(args, { from: 'user' })
    .opts<UpOptions>();
  if (options.exit && !options.demo) throw new Error('--exit needs --demo');
  if (!options.site && !LOOPBACK.test(options.host)) {
    throw new Error(
      `--host ${options.host} needs --site: with no manifest, any device may read and store`,
    );
  }
  return options;
}

export async function run(args: string[]): Promise<number> {
  const options = parse(args);
  const siteFiles = options.site ?? [];
  const declared = siteFiles.length > 0 ? await loadSite(siteFiles) : undefined;
  const directory = new DataDirectory(options.data);
  await directory.lock();
  await directory.withdraw();
  const stop = stopRequested();

  // By default its heap would keep 48 MiB for new objects.
  const resourceLimits = { maxYoungGenerationSizeMb: 12 };
  const thread = new ServiceThread(startWorker('services', import.meta.url, { resourceLimits }));
  const givenUrl = process.env[environment.databaseUrl];
  const embedded = !givenUrl && !declared?.spec.database;
  const [postgres, definitions, tokenKey] = await Promise.all([
    embedded ? EmbeddedPostgres.start(directory.path('postgres')) : undefined,
    Promise.all(serviceNames.filter((name) => !secondThread.includes(name)).map(loadService)),
    directory.tokenKey(),
  ]);
  const running = {
    siteFiles: siteFiles.map((file) => resolve(file)),
    databaseUrl: postgres?.url ?? givenUrl,
  };
  const host = new Host(definitions, localSettings(directory, running, options), thread);
  try {
    const site = await host.start();
    const claims = { subject: 'admin', scope: EVERY_SCOPE };
    const token = await issueToken(tokenKey, {
      ...claims,
      lifetimeSeconds: TOKEN_LIFETIME_SECONDS,
    });
    const endpoints = endpointsOf(site, options.host, host.ports, directory, token);
    await directory.announce(endpoints, running);
    console.log(describeEndpoints(site, endpoints, directory));
    if (options.demo) {
      const { playDemo } = await import('../demo/exam.ts');
      await Promise.race([stop, playDemo(site, endpoints, directory.root)]);
    }
    if (!options.exit) await stop;
  } finally {
    await directory.withdraw();
    await host.stop();
    await postgres?.stop();
  }
  process.exit(0);
}
