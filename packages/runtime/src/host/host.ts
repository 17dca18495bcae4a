import { randomBytes } from 'node:crypto';
import type { Server } from 'node:http';
import type { PortName, SiteConfiguration } from '@gantry/site';
import type { RouteListing } from '../http/app.ts';
import { closeHttpServer, createHttpServer } from '../http/server.ts';
import { type Loop, pause, startLoop } from '../loop.ts';
import { bind } from '../network/bind.ts';
import type { ServiceDefinition } from '../service.ts';
import { createLogger } from '../telemetry/log.ts';
import { joinScrapes, Metrics } from '../telemetry/metrics.ts';
import { createHealthServer } from './health.ts';
import { openConfiguration } from './live-configuration.ts';
import { allSettledOrThrow, ServiceGroup } from './service-group.ts';
import type { ServiceThread } from './service-thread.ts';
import type { HostSettings } from './settings.ts';

/** How long background work gets to end, once the connections have. */
const STOP_WORK_MS = 10_000;

/** The process around one service, or around all six. `thread` runs those that it does not run itself. */
export class Host {
  /** The ports in use, once `start` has resolved. */
  readonly ports: Partial<Record<PortName, number>> = {};
  readonly log = createLogger();
  private readonly metrics = new Metrics();
  private readonly routes: RouteListing[] = [];
  private readonly health = createHealthServer(
    () => this.ready,
    { scrape: () => this.scrape() },
    this.routes,
  );
  private group?: ServiceGroup;
  private ready = false;
  private reloading?: Loop;
  private http?: Server;

  constructor(
    private readonly definitions: readonly ServiceDefinition[],
    private readonly settings: HostSettings,
    private readonly thread?: ServiceThread,
  ) {}

  /** Resolves when every service is ready. After a failure, call `stop`. */
  async start(): Promise<SiteConfiguration> {
    const { settings, ports, log, metrics, routes, thread } = this;
    const name = settings.wholeSite ? 'gantry' : (this.definitions[0]?.name ?? '');
    const listens = name !== 'audit' && name !== 'signer';
    const readSite = thread?.sharing(settings.readSite) ?? settings.readSite;
    const { reload, grpcTls, ...configuration } = await openConfiguration(
      { ...settings, readSite },
      listens,
      metrics.meterFor(name),
      log,
    );
    const { site, siteTls } = configuration;
    this.reloading = startLoop('reloading', { intervalMs: 1_000 }, reload, log);
    ports.health = await bind(this.health, 'metrics', settings.host, settings.portOf('health'));

    const secret = randomBytes(24).toString('hex');
    const grpcSecurity = settings.wholeSite ? { secret } : { tls: grpcTls };
    const group = new ServiceGroup(this.definitions, {
      ...configuration,
      settings,
      grpcSecurity,
      metrics,
      log,
      ports,
      routes,
    });
    this.group = group;
    const [own, others] = await allSettledOrThrow([
      group.prepare(),
      thread?.prepare(settings, secret),
    ]);
    const addresses = { ...own, ...others };
    await allSettledOrThrow([group.start(addresses), thread?.start(addresses, routes)]);

    const apps = new Map([...group.apps, ...(thread?.apps ?? [])]);
    if (apps.size > 0) {
      this.http = createHttpServer(apps, site, site.current.spec.tls?.https ? siteTls : undefined);
      ports.http = await bind(this.http, 'HTTP', settings.host, settings.portOf('http'));
    }
    this.ready = true;
    return site.current;
  }

  /** Goes unready, keeps accepting for a moment, finishes what is in flight, and closes. */
  async stop(): Promise<void> {
    const { drainDelayMs, drainTimeoutMs } = this.settings;
    const wasReady = this.ready;
    this.ready = false;
    if (wasReady) await pause(drainDelayMs);
    await Promise.all([
      this.each('drain'),
      this.http && closeHttpServer(this.http, drainTimeoutMs),
    ]);
    const finished = new AbortController();
    await Promise.race([this.closeServices(), pause(STOP_WORK_MS, finished.signal)]);
    finished.abort();
    this.health.close().closeAllConnections();
  }

  private async closeServices(): Promise<void> {
    await this.reloading?.stop();
    await this.each('stopWork');
    await this.each('close');
  }

  private async each(step: 'drain' | 'stopWork' | 'close'): Promise<void> {
    await Promise.all([this.group?.[step](), this.thread?.call(step)]);
  }

  private async scrape(): Promise<string> {
    const [own, other] = await Promise.all([this.metrics.scrape(), this.thread?.call('scrape')]);
    return other ? joinScrapes([own, other]) : own;
  }
}
