import { type HostSettings, portFromEnvironment, siteReader } from '@gantry/runtime/host';
import { environment, localConfiguration } from '@gantry/site';
import type { DataDirectory, RunningSite } from '../data-directory.ts';

/** The settings of a whole site in one process. */
export function localSettings(
  directory: DataDirectory,
  { siteFiles, databaseUrl }: RunningSite,
  { host = '127.0.0.1', ephemeralPorts = false } = {},
): HostSettings {
  return {
    readSite:
      siteFiles.length > 0
        ? siteReader(siteFiles)
        : async (previous) => previous ?? localConfiguration(),
    host,
    portOf: (name) => (ephemeralPorts ? 0 : portFromEnvironment(name)),
    dataDirectory: directory.root,
    secretsDirectory: process.env[environment.secretsDirectory] || directory.path('secrets'),
    databaseUrl,
    tokenKeyFile: directory.path('token-key.pem'),
    wholeSite: true,
    addressOf: () => undefined,
    drainDelayMs: 0,
    drainTimeoutMs: 30_000,
  };
}
