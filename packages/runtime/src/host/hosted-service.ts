import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import type { SecureContextOptions } from 'node:tls';
import { OperationsServiceService } from '@gantry/proto';
import type { PortName, ServiceName } from '@gantry/site';
import { blobUsers, dependencies } from '@gantry/site';
import { status } from '@grpc/grpc-js';
import type { FastifyInstance } from 'fastify';
import type { BlobStore } from '../blobs/blob-store.ts';
import type { LiveSite } from '../configuration/live-site.ts';
import type { Secrets } from '../configuration/secrets.ts';
import { Database } from '../database/database.ts';
import { type Migration, migrate } from '../database/migrations.ts';
import { outboxMigration } from '../database/outbox.ts';
import type { DatabaseSettings } from '../database/pool.ts';
import { checksOf } from '../dependencies/findings.ts';
import { DependencyMonitor } from '../dependencies/monitor.ts';
import { activityMigration, DeviceActivity } from '../devices/activity.ts';
import { devices } from '../devices/admission.ts';
import { auditTrail } from '../events/audit-trail.ts';
import { Consumer, parkedEventsMigration } from '../events/consumer.ts';
import { Positions, positionsMigration } from '../events/positions.ts';
import { outboxAgeSeconds, relay } from '../events/relay.ts';
import type { Consumption, EventTransport } from '../events/transport.ts';
import { GrpcClient } from '../grpc/client.ts';
import { GrpcError } from '../grpc/errors.ts';
import type { GrpcSecurity } from '../grpc/grpc.ts';
import { GrpcServer } from '../grpc/server.ts';
import { createApp, type RouteListing } from '../http/app.ts';
import type { TokenVerifier } from '../http/tokens.ts';
import { backfillsMigration } from '../jobs/backfills.ts';
import { OwnState, REPUBLISH } from '../jobs/own-state.ts';
import { Rollout } from '../jobs/rollout.ts';
import { forgetFailedJobs, jobsMigration } from '../jobs/table.ts';
import { JobWorker } from '../jobs/worker.ts';
import { IDLE_POLL_MS, type Loop, startLoop } from '../loop.ts';
import { Listener } from '../network/listener.ts';
import type { ServiceContext, ServiceDefinition } from '../service.ts';
import type { Logger } from '../telemetry/log.ts';
import type { Metrics } from '../telemetry/metrics.ts';
import { startTracing, type Tracing } from '../telemetry/sdk.ts';
import { operations } from './operations.ts';
import type { HostSettings } from './settings.ts';

/** What the services of one thread share. */
export interface Shared {
  settings: Pick<HostSettings, 'dataDirectory' | 'host' | 'portOf'>;
  site: LiveSite & { readonly error: string };
  siteTls?: () => SecureContextOptions;
  secrets: Secrets;
  database: DatabaseSettings;
  transport: EventTransport;
  blobs: BlobStore;
  tokens: TokenVerifier;
  grpcSecurity: GrpcSecurity;
  metrics: Metrics;
  log: Logger;
  draining: AbortSignal;
  addressOf(service: ServiceName): string | undefined;
  ports: Partial<Record<PortName, number>>;
  routes: RouteListing[];
}

export const runtimeMigrations: readonly Migration[] = [
  outboxMigration,
  parkedEventsMigration,
  activityMigration,
  backfillsMigration,
  jobsMigration,
  positionsMigration,
];

/** One service, from its migrations to its last flush. */
export class HostedService {
  readonly context: ServiceContext;
  readonly grpcServer: GrpcServer;
  app?: FastifyInstance;
  private readonly tracing: Tracing;
  private readonly grpcClient: GrpcClient;
  private readonly consumer: Consumer;
  private readonly activity: DeviceActivity;
  private readonly worker: JobWorker;
  private readonly rollout: Rollout;
  private readonly positions: Positions;
  private readonly dependencies: DependencyMonitor;
  private readonly ownState = new OwnState();
  private readonly listeners: Listener[] = [];
  private readonly loops: Loop[] = [];
  private readonly stops: (() => Promise<void> | void)[] = [];
  private consumption?: Consumption;

  constructor(
    private readonly definition: ServiceDefinition,
    private readonly shared: Shared,
  ) {
    const { name } = definition;
    const { site, transport } = shared;
    const log = shared.log.child({ service: name });
    const meter = shared.metrics.meterFor(name);
    const database = new Database(shared.database, name, log);
    const audit = auditTrail(database);
    this.tracing = startTracing(name, site.current.spec.telemetry.otlpEndpoint);
    const { tracer } = this.tracing;
    this.grpcServer = new GrpcServer(shared.grpcSecurity, tracer, log);
    this.grpcClient = new GrpcClient(shared.grpcSecurity, tracer);
    this.activity = new DeviceActivity(database);
    const { system } = transport;
    this.consumer = new Consumer({ database, tracer, log, system });

    const replica = `${hostname()}-${randomBytes(3).toString('hex')}`;
    this.worker = new JobWorker({ database, replica, log, meter });
    this.rollout = new Rollout(database);
    this.positions = new Positions(database, log);
    const checks = checksOf({
      spec: () => site.current.spec,
      secrets: shared.secrets,
      database: async () => database,
      transport: async () => transport,
      blobs: async () => shared.blobs,
    });
    const needs = dependencies.filter(
      (one) => blobUsers.includes(name) || /database|kafka/.test(one),
    );
    this.dependencies = new DependencyMonitor(checks, needs, log);
    const app = () => {
      const onRoute = (route: RouteListing) => shared.routes.push(route);
      this.app ??= createApp({ site, tokens: shared.tokens, audit, tracer, meter, log, onRoute });
      return this.app;
    };
    this.context = {
      ...{ name, replica, site, database, audit, log, tracer, meter },
      jobs: this.worker,
      rollout: this.rollout,
      secrets: shared.secrets,
      dataDirectory: shared.settings.dataDirectory,
      blobs: shared.blobs,
      draining: shared.draining,
      events: this.consumer,
      state: this.ownState,
      devices: devices({ site, activity: this.activity, audit, log, meter }),
      grpc: {
        serve: (service, handlers) => this.grpcServer.serve(service, handlers),
        call: async (target, ...call) => {
          const address = shared.addressOf(target);
          if (!address) throw new GrpcError(status.UNAVAILABLE, `${target} has no address`);
          return this.grpcClient.call(address, ...call);
        },
      },
      get http() {
        return app();
      },
      listen: (port, handler) => this.listen(port, handler),
      loop: (loopName, options, work) => {
        const loop = startLoop(loopName, options, work, log);
        this.loops.push(loop);
        return loop;
      },
      onStop: (stop) => this.stops.push(stop),
    };
  }

  /** From here on it can say what it waits for. */
  prepare(): void {
    const { database, meter, grpc } = this.context;
    const { consumer, dependencies, ownState, positions } = this;
    dependencies.start(meter);
    grpc.serve(
      OperationsServiceService,
      operations({
        ...{ database, consumer, dependencies, ownState, positions },
        transport: this.shared.transport,
        consumption: () => this.consumption,
      }),
    );
  }

  migrate(): Promise<void> {
    const { database, log } = this.context;
    return migrate(database, [...runtimeMigrations, ...this.definition.migrations], log);
  }

  async start(): Promise<void> {
    const { context, consumer, shared } = this;
    await this.rollout.check();
    await this.definition.start(context);
    await this.app?.ready();
    this.startRelay();
    if (this.ownState.isOwner)
      this.worker.handle(REPUBLISH, {
        run: (job) => this.ownState.republish(context.database, job),
      });
    this.worker.start();
    if (consumer.types.length > 0) {
      this.consumption = shared.transport.consume(
        context.name,
        consumer.types,
        (envelopes) => consumer.deliver(envelopes),
        this.positions,
      );
    }
    context.loop('reporting status', { intervalMs: 1_000 }, async () => {
      await this.reportStatus();
      await this.rollout.check();
    });
    context.loop('pruning history', { intervalMs: 600_000 }, async () => {
      await this.activity.prune();
      await forgetFailedJobs(context.database);
    });
    this.createGauges();
  }

  async closeListeners(timeoutMs: number): Promise<void> {
    await Promise.all(this.listeners.map((listener) => listener.close(timeoutMs)));
  }

  /** Ends background work. What it leaves undone is in the database, for the next start. */
  async stopWork(): Promise<void> {
    await Promise.all([
      this.consumption?.stop(),
      this.worker.stop(),
      this.dependencies.stop(),
      ...this.loops.map((loop) => loop.stop()),
    ]);
    for (const stop of this.stops.reverse()) await stop();
  }

  async close(): Promise<void> {
    const { database, replica } = this.context;
    const retire = this.reportStatus().then(() => this.activity.retire(replica));
    await Promise.allSettled([retire, relay(database, this.shared.transport)]);
    this.grpcClient.close();
    await Promise.allSettled([this.grpcServer.close(), this.app?.close(), this.tracing.stop()]);
    await database.close();
  }

  private listen: ServiceContext['listen'] = async (name, handler) => {
    const { settings, siteTls, ports } = this.shared;
    const { site, draining, log, meter } = this.context;
    const firstByteTimeoutMs = name === 'hl7' ? 0 : 30_000;
    const parts = { name, handler, firstByteTimeoutMs, site, draining, log, meter };
    const listener = new Listener(parts);
    this.listeners.push(listener);
    ports[name] = await listener.listen(settings.host, settings.portOf(name));
    if (!siteTls) return;
    const secure = `${name}Tls` as const;
    ports[secure] = await listener.listen(settings.host, settings.portOf(secure), siteTls);
  };

  /** A commit wakes this replica's relay; the poll picks up what a dead replica left behind. */
  private startRelay(): void {
    const { database, loop } = this.context;
    const work = () => relay(database, this.shared.transport);
    database.onPublished = loop(
      'relaying events',
      { intervalMs: 2_000, idleIntervalMs: IDLE_POLL_MS, lingerMs: 20, spacingMs: 60 },
      work,
    ).wake;
  }

  private reportStatus(): Promise<void> {
    return this.activity.flush({
      name: this.context.replica,
      configurationVersion: this.shared.site.current.version,
      configurationError: this.shared.site.error,
    });
  }

  private createGauges(): void {
    const { meter, database } = this.context;
    const gauge = (name: string, description: string, read: () => Promise<number>) =>
      meter.createGauge(name, { description }, async (observe) => observe(await read()));
    gauge('gantry_outbox_age_seconds', 'The age of the oldest event not yet published.', () =>
      outboxAgeSeconds(database),
    );
    gauge('gantry_parked_events', 'Events that could not be applied.', () =>
      this.consumer.parkedCount(),
    );
    const { consumption } = this;
    if (!consumption) return;
    gauge('gantry_consumer_lag_events', 'Events that wait for the service.', consumption.lag);
    gauge(
      'gantry_consumer_lag_seconds',
      'How long the oldest of them has waited.',
      consumption.lagSeconds,
    );
    const description =
      'Events that Kafka dropped before they were applied, since the last republish.';
    meter.createGauge('gantry_lost_events', { description }, async (observe) => {
      for (const { topic, lost } of await this.positions.lostByTopic()) observe(lost, { topic });
    });
  }
}
