import { parentPort } from 'node:worker_threads';
import type { SiteConfiguration } from '@gantry/site';
import type { LiveSite } from '../configuration/live-site.ts';
import { Secrets } from '../configuration/secrets.ts';
import type { RouteListing } from '../http/app.ts';
import { createForwardedServer } from '../http/forwarding.ts';
import { bind } from '../network/bind.ts';
import type { ServiceDefinition } from '../service.ts';
import { createLogger, setLogLevel } from '../telemetry/log.ts';
import { Metrics } from '../telemetry/metrics.ts';
import type { Addresses } from './service-group.ts';
import { ServiceGroup } from './service-group.ts';
import type { HostSettings } from './settings.ts';

/** The site's configuration, as the host hands it over. */
class GivenSite implements LiveSite {
  error = '';
  private readonly listeners: (() => void)[] = [];

  constructor(public current: SiteConfiguration) {}

  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  take(site: SiteConfiguration): void {
    this.error = '';
    if (site.version === this.current.version) return;
    this.current = site;
    for (const listener of this.listeners) listener();
  }
}

function threadCalls(definitions: readonly ServiceDefinition[]) {
  const metrics = new Metrics();
  const routes: RouteListing[] = [];
  let site: GivenSite | undefined;
  let group: ServiceGroup | undefined;
  let secret = '';
  return {
    configure(given: SiteConfiguration): void {
      setLogLevel(given.spec.telemetry.logLevel);
      site ??= new GivenSite(given);
      site.take(given);
    },
    reject(error: string): void {
      if (site) site.error = error;
    },
    prepare(settings: Omit<HostSettings, 'readSite' | 'portOf' | 'addressOf'>, siteSecret: string) {
      if (!site) throw new Error('the thread has no configuration');
      secret = siteSecret;
      group = new ServiceGroup(definitions, {
        ...{ site, metrics, routes, ports: {}, grpcSecurity: { secret } },
        settings: { ...settings, portOf: () => 0, addressOf: () => undefined },
        secrets: new Secrets(settings.secretsDirectory),
        log: createLogger(),
      });
      return group.prepare();
    },
    async start(addresses: Addresses) {
      if (!group) throw new Error('the thread has not been prepared');
      await group.start(addresses);
      const port = await bind(createForwardedServer(group.apps, secret), 'HTTP', '127.0.0.1', 0);
      return { port, routes, apps: [...group.apps.keys()] };
    },
    scrape: () => metrics.scrape(),
    drain: () => group?.drain(),
    stopWork: () => group?.stopWork(),
    close: () => group?.close(),
  };
}

export type ThreadCalls = ReturnType<typeof threadCalls>;

/** Runs services that have no port for devices in this worker thread, for a `ServiceThread`. */
export function serveThread(definitions: readonly ServiceDefinition[]): void {
  const calls: Record<string, (...args: never[]) => unknown> = threadCalls(definitions);
  parentPort?.on(
    'message',
    async ({ id, name, args }: { id: number; name: string; args: never[] }) => {
      try {
        parentPort?.postMessage({ id, result: await calls[name]?.(...args) });
      } catch (error) {
        parentPort?.postMessage({ id, error });
      }
    },
  );
}
