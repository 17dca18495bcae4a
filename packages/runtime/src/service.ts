import type { ServiceName } from '@gantry/site';
import type { FastifyInstance } from 'fastify';
import type { BlobStore } from './blobs/blob-store.ts';
import type { LiveSite } from './configuration/live-site.ts';
import type { Secrets } from './configuration/secrets.ts';
import type { Database } from './database/database.ts';
import type { Migration } from './database/migrations.ts';
import type { Devices } from './devices/admission.ts';
import type { AuditTrail } from './events/audit-trail.ts';
import type { Subscriptions } from './events/consumer.ts';
import type { Grpc } from './grpc/grpc.ts';
import type { Jobs } from './jobs/job.ts';
import type { State } from './jobs/own-state.ts';
import type { Rollout } from './jobs/rollout.ts';
import type { Loop, LoopOptions, LoopWork } from './loop.ts';
import type { ConnectionHandler } from './network/listener.ts';
import type { Logger } from './telemetry/log.ts';
import type { Meter } from './telemetry/metrics.ts';
import type { Tracer } from './telemetry/tracer.ts';

export interface ServiceDefinition {
  name: ServiceName;
  /** Applied in order to the service's own schema, before `start`. */
  migrations: readonly Migration[];
  /** Registers routes, listeners, subscriptions and loops. The service is ready once it returns. */
  start(context: ServiceContext): Promise<void>;
}

/** All that a service gets from the process that hosts it. */
export interface ServiceContext {
  name: ServiceName;
  /** Names this process among the service's replicas; new at each start. */
  replica: string;
  site: LiveSite;
  secrets: Secrets;
  /** Kept across starts under `gantry up`; in a cluster it may be absent or read-only. */
  dataDirectory: string;
  /** The service's own schema. Events and audit entries are written through its transactions. */
  database: Database;
  events: Subscriptions;
  state: State;
  audit: AuditTrail;
  grpc: Grpc;
  blobs: BlobStore;
  devices: Devices;
  /** The service's routes, under their full paths. Each needs `config.access`. */
  readonly http: FastifyInstance;
  /** Opens the plain port, and the TLS port when the site has a certificate. */
  listen(port: 'hl7' | 'worklist' | 'storage', handler: ConnectionHandler): Promise<void>;
  /** Later work that one replica is to do. It is queued through a transaction. */
  jobs: Jobs;
  rollout: Pick<Rollout, 'isOver'>;
  /** Work that every replica repeats until the service stops, backing off while it fails. */
  loop(name: string, options: LoopOptions, work: LoopWork): Loop;
  /** Fires when the service stops accepting connections. */
  draining: AbortSignal;
  /** Runs after connections and loops have ended, while the database is still open. */
  onStop(stop: () => Promise<void> | void): void;
  log: Logger;
  tracer: Tracer;
  meter: Meter;
}
