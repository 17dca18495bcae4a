import { join } from 'node:path';
import {
  defaultPorts,
  environment,
  type PortName,
  parseSite,
  readManifestFile,
  type ServiceName,
  type SiteConfiguration,
} from '@gantry/site';
import type { Reader } from '../configuration/reloading.ts';

/** How one process hosts its services. */
export interface HostSettings {
  readSite: Reader<SiteConfiguration>;
  host: string;
  /** 0 lets the system choose. */
  portOf(name: PortName): number;
  dataDirectory: string;
  secretsDirectory: string;
  /** Used when the site names no database. */
  databaseUrl?: string;
  tokenKeyFile?: string;
  grpcTlsDirectory?: string;
  /** All six services are in this process: gRPC stays on loopback, and a failed start is final. */
  wholeSite: boolean;
  addressOf(service: ServiceName): string | undefined;
  drainDelayMs: number;
  drainTimeoutMs: number;
}

/** Parses the files again only when their text has changed. */
export function siteReader(paths: readonly string[]): Reader<SiteConfiguration> {
  let last: { text: string; site: Promise<SiteConfiguration> } | undefined;
  return async (previous) => {
    const files = await Promise.all(paths.map(readManifestFile));
    const text = files.map((file) => file.text).join('\0');
    if (last?.text !== text) last = { text, site: Promise.resolve(files).then(parseSite) };
    const site = await last.site;
    return site.version === previous?.version ? previous : site;
  };
}

function numberFrom(name: string, fallback: number): number {
  const text = process.env[name];
  if (!text) return fallback;
  if (!/^\d+(\.\d+)?$/.test(text)) throw new Error(`${name} must be a number, not "${text}"`);
  return Number(text);
}

export function portFromEnvironment(name: PortName, fallback: number = defaultPorts[name]): number {
  return numberFrom(environment.port(name), fallback);
}

/** The settings of `gantry serve`. */
export function settingsFromEnvironment(): HostSettings {
  const { env } = process;
  const dataDirectory = env[environment.dataDirectory] || '/var/lib/gantry';
  return {
    readSite: siteReader([env[environment.configuration] || '/etc/gantry/config/site.yaml']),
    host: env[environment.host] || '0.0.0.0',
    portOf: portFromEnvironment,
    dataDirectory,
    secretsDirectory: env[environment.secretsDirectory] || join(dataDirectory, 'secrets'),
    databaseUrl: env[environment.databaseUrl],
    tokenKeyFile: env[environment.tokenKeyFile],
    grpcTlsDirectory: env[environment.grpcTlsDirectory],
    wholeSite: false,
    addressOf: (service) => env[environment.address(service)],
    drainDelayMs: numberFrom(environment.drainDelaySeconds, 5) * 1000,
    drainTimeoutMs: numberFrom(environment.drainTimeoutSeconds, 100) * 1000,
  };
}
