import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { SecureContextOptions } from 'node:tls';
import { type SiteConfiguration, startupVersion } from '@gantry/site';
import { certificateReader, expiryOf, Reloading } from '../configuration/reloading.ts';
import { Secrets } from '../configuration/secrets.ts';
import type { MutualTls } from '../grpc/grpc.ts';
import { type Logger, setLogLevel } from '../telemetry/log.ts';
import type { Meter } from '../telemetry/metrics.ts';
import type { HostSettings } from './settings.ts';

/** The site and its certificates, as they are now. */
export interface LiveConfiguration {
  site: Reloading<SiteConfiguration>;
  secrets: Secrets;
  siteTls?: () => SecureContextOptions;
  grpcTls?: () => MutualTls;
  reload(): Promise<void>;
}

export async function readMutualTls(directory: string): Promise<MutualTls> {
  const read = (name: string) => readFile(join(directory, name));
  return { ca: await read('ca.crt'), cert: await read('tls.crt'), key: await read('tls.key') };
}

export async function openConfiguration(
  settings: HostSettings,
  listens: boolean,
  meter: Meter,
  log: Logger,
): Promise<LiveConfiguration> {
  const secrets = new Secrets(settings.secretsDirectory);
  const site = await Reloading.open('configuration', settings.readSite, log);
  const first = site.current.spec;
  setLogLevel(first.telemetry.logLevel);
  site.onChange(() => {
    setLogLevel(site.current.spec.telemetry.logLevel);
    if (startupVersion(site.current.spec) === startupVersion(first)) return;
    log.warn('changes to database, kafka, blobStore, TLS ports and otlpEndpoint need a restart');
  });

  const readSiteTls = certificateReader(async () => {
    const tls = await secrets.siteTls(site.current.spec.tls ? site.current.spec : first);
    // With no authority named, trust no client: Node's default is every public authority.
    return { ...tls, ca: tls.ca ?? [] };
  });
  const siteTls =
    listens && first.tls ? await Reloading.open('TLS certificate', readSiteTls, log) : undefined;
  const directory = settings.grpcTlsDirectory;
  const readGrpcTls = directory && certificateReader(() => readMutualTls(directory));
  const grpcTls = readGrpcTls
    ? await Reloading.open('gRPC certificate', readGrpcTls, log)
    : undefined;

  meter.createGauge(
    'gantry_certificate_expiry_timestamp_seconds',
    { description: 'When a certificate in use expires.' },
    (observe) => {
      for (const [certificate, tls] of Object.entries({ tls: siteTls, grpc: grpcTls })) {
        if (tls?.current.cert) observe(expiryOf(tls.current.cert), { certificate });
      }
    },
  );
  const all = [site, siteTls, grpcTls].flatMap((each) => each ?? []);
  meter.createGauge(
    'gantry_configuration_rejected',
    { description: '1 while the latest configuration or certificate is bad and not in force.' },
    (observe) => observe(Number(all.some((each) => each.error))),
  );
  meter.createGauge(
    'gantry_resident_memory_bytes',
    { description: 'The resident memory of the process.' },
    (observe) => observe(process.memoryUsage.rss()),
  );

  return {
    site,
    secrets,
    siteTls: siteTls && (() => siteTls.current),
    grpcTls: grpcTls && (() => grpcTls.current),
    async reload() {
      for (const each of all) await each.reload();
    },
  };
}
