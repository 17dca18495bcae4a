import { randomBytes } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import type { Server } from 'node:http';
import type { PortName, ServiceName, SiteConfiguration } from '@gantry/site';
import { DirectoryStore } from '../blobs/directory-store.ts';
import { isTransient } from '../database/errors.ts';
import type { EventTransport } from '../events/transport.ts';
import { Foreground } from '../foreground.ts';
import type { RouteListing } from '../http/app.ts';
import { closeHttpServer, createHttpServer } from '../http/server.ts';
import { TokenVerifier } from '../http/tokens.ts';
import { backoffMs, type Loop, pause, startLoop } from '../loop.ts';
import { bind } from '../network/bind.ts';
import type { ServiceDefinition } from '../service.ts';
import { createLogger } from '../telemetry/log.ts';
import { Metrics } from '../telemetry/metrics.ts';
import { databaseSettings, openBlobStore, openTransport } from './backends.ts';
import { createHealthServer } from './health.ts';
import { HostedService, type Shared } from './hosted-service.ts';
import { type LiveConfiguration, openConfiguration } from './live-configuration.ts';
import type { HostSettings } from './settings.ts';

/** How long background work gets to end, once the connections have. */
const STOP_WORK_MS = 10_000;

/** The process around one service, or around all six. */
export class Host {
  /** The ports in use, once `start` has resolved. */
  readonly ports: Partial<Record<PortName, number>> = {};
  readonly log = createLogger();
  private readonly metrics = new Metrics();
  private readonly routes: RouteListing[] = [];
  private readonly draining = new AbortController();
  private readonly addresses = new Map<ServiceName, string>();
  private readonly health = createHealthServer(() => this.ready, this.metrics, this.routes);
  private services: HostedService[] = [];
  private ready = false;
  private reloading?: Loop;
  private transport?: EventTransport;
  private http?: Server;

  constructor(
    private readonly definitions: readonly ServiceDefinition[],
    private readonly settings: HostSettings,
  ) {
    setMaxListeners(0, this.draining.signal);
  }

  /** Resolves when every service is ready. After a failure, call `stop`. */
  async start(): Promise<SiteConfiguration> {
    const { settings, ports, log } = this;
    const name = settings.wholeSite ? 'gantry' : (this.definitions[0]?.name ?? '');
    const listens = name !== 'audit' && name !== 'signer';
    const meter = this.metrics.meterFor(name);
    const configuration = await openConfiguration(settings, listens, meter, log);
    this.reloading = startLoop('reloading', { intervalMs: 1_000 }, configuration.reload, log);
    ports.health = await bind(this.health, 'metrics', settings.host, settings.portOf('health'));

    const shared = await this.share(configuration);
    this.services = this.definitions.map((definition) => new HostedService(definition, shared));
    await allSettledOrThrow(
      this.services.map((each) => this.onceDatabaseAnswers(() => each.migrate())),
    );
    // In one process the servers come first, so that no service finds another without an address.
    if (settings.wholeSite) await this.listenForGrpc();
    await allSettledOrThrow(this.services.map((service) => service.start()));
    if (!settings.wholeSite) await this.listenForGrpc();
    await this.listenForHttp(shared);
    this.ready = true;
    return configuration.site.current;
  }

  /** Goes unready, keeps accepting for a moment, finishes what is in flight, and closes. */
  async stop(): Promise<void> {
    const { drainDelayMs, drainTimeoutMs } = this.settings;
    const wasReady = this.ready;
    this.ready = false;
    if (wasReady) await pause(drainDelayMs);
    this.draining.abort();
    await Promise.all([
      ...this.services.map((service) => service.closeListeners(drainTimeoutMs)),
      this.http && closeHttpServer(this.http, drainTimeoutMs),
    ]);
    const finished = new AbortController();
    await Promise.race([this.closeServices(), pause(STOP_WORK_MS, finished.signal)]);
    finished.abort();
    this.health.close().closeAllConnections();
  }

  private async closeServices(): Promise<void> {
    await this.reloading?.stop();
    await Promise.allSettled(this.services.map((service) => service.stopWork()));
    await Promise.allSettled(this.services.map((service) => service.close()));
    await this.transport?.close().catch(() => {});
  }

  private async share({ site, secrets, siteTls, grpcTls }: LiveConfiguration): Promise<Shared> {
    const { settings, metrics, log, ports, routes } = this;
    const { spec } = site.current;
    const database = await databaseSettings(spec, secrets, settings.databaseUrl);
    const transport = await this.onceDatabaseAnswers(() =>
      openTransport(site.current, secrets, database, log),
    );
    this.transport = transport;
    // Only these two are given the bucket's credentials.
    const usesBlobs = this.definitions.some(({ name }) => /^(storescp|fhir-api)$/.test(name));
    return {
      ...{ settings, site, siteTls, secrets, database, transport, metrics, log, ports, routes },
      blobs: usesBlobs
        ? await openBlobStore(spec, secrets, settings.dataDirectory)
        : new DirectoryStore(settings.dataDirectory),
      tokens: new TokenVerifier(site, settings.tokenKeyFile),
      grpcSecurity: settings.wholeSite
        ? { secret: randomBytes(24).toString('hex') }
        : { tls: grpcTls },
      draining: this.draining.signal,
      foreground: new Foreground(),
      addressOf: (service) => this.addresses.get(service) ?? settings.addressOf(service),
    };
  }

  private async listenForGrpc(): Promise<void> {
    const { wholeSite, host, portOf } = this.settings;
    for (const { grpcServer, context } of this.services) {
      if (wholeSite) {
        this.addresses.set(context.name, `127.0.0.1:${await grpcServer.listen('127.0.0.1', 0)}`);
      } else {
        this.ports.grpc = await grpcServer.listen(host, portOf('grpc'));
      }
    }
  }

  private async listenForHttp({ site, siteTls }: Shared): Promise<void> {
    const apps = this.services.flatMap(({ context, app }) =>
      app ? [[context.name, app] as const] : [],
    );
    if (apps.length === 0) return;
    const tls = site.current.spec.tls?.https ? siteTls : undefined;
    this.http = createHttpServer(new Map(apps), site, tls);
    const { host, portOf } = this.settings;
    this.ports.http = await bind(this.http, 'HTTP', host, portOf('http'));
  }

  /** A pod that starts before its database waits for it, alive but not ready. */
  private async onceDatabaseAnswers<Result>(attempt: () => Promise<Result>): Promise<Result> {
    for (let failures = 0; ; failures++) {
      try {
        return await attempt();
      } catch (err) {
        if (this.settings.wholeSite || !isTransient(err)) throw err;
        if (failures % 12 === 0) this.log.warn({ err }, 'waiting for the database');
        await pause(backoffMs(failures));
      }
    }
  }
}

/** Unlike `Promise.all`, leaves nothing still starting when it throws. */
async function allSettledOrThrow(work: Promise<unknown>[]): Promise<void> {
  for (const result of await Promise.allSettled(work)) {
    if (result.status === 'rejected') throw result.reason;
  }
}
