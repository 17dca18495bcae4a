import { setMaxListeners } from 'node:events';
import type { ServiceName } from '@gantry/site';
import { blobUsers } from '@gantry/site';
import { DirectoryStore } from '../blobs/directory-store.ts';
import { isTransient } from '../database/errors.ts';
import type { EventTransport } from '../events/transport.ts';
import type { Routing } from '../http/server.ts';
import { TokenVerifier } from '../http/tokens.ts';
import { backoffMs, pause } from '../loop.ts';
import type { ServiceDefinition } from '../service.ts';
import { databaseSettings, openBlobStore, openTransport } from './backends.ts';
import type { Shared } from './hosted-service.ts';
import { HostedService } from './hosted-service.ts';
import type { HostSettings } from './settings.ts';

export type Addresses = Partial<Record<ServiceName, string>>;

export interface GroupParts
  extends Pick<
    Shared,
    'site' | 'siteTls' | 'secrets' | 'grpcSecurity' | 'metrics' | 'log' | 'ports' | 'routes'
  > {
  settings: Omit<HostSettings, 'readSite'>;
}

/** The services that one thread runs. */
export class ServiceGroup {
  private readonly draining = new AbortController();
  private addresses: Addresses = {};
  private services: HostedService[] = [];
  private transport?: EventTransport;

  constructor(
    private readonly definitions: readonly ServiceDefinition[],
    private readonly parts: GroupParts,
  ) {
    setMaxListeners(0, this.draining.signal);
  }

  /**
   * Opens the gRPC ports and migrates. So no service of a whole site starts before the others have an
   * address, and a pod that waits for its database can tell the operator why.
   */
  async prepare(): Promise<Addresses> {
    const { settings, ports } = this.parts;
    const shared = await this.share();
    this.services = this.definitions.map((definition) => new HostedService(definition, shared));
    const addresses: Addresses = {};
    for (const service of this.services) {
      const { grpcServer, context } = service;
      service.prepare();
      if (settings.wholeSite)
        addresses[context.name] = `127.0.0.1:${await grpcServer.listen('127.0.0.1', 0)}`;
      else ports.grpc = await grpcServer.listen(settings.host, settings.portOf('grpc'));
    }
    await allSettledOrThrow(
      this.services.map((each) => this.onceDatabaseAnswers(() => each.migrate())),
    );
    return addresses;
  }

  async start(addresses: Addresses): Promise<void> {
    this.addresses = addresses;
    await allSettledOrThrow(this.services.map((service) => service.start()));
  }

  get apps(): Map<ServiceName, Routing> {
    return new Map(
      this.services.flatMap(({ context, app }) => (app ? [[context.name, app.routing]] : [])),
    );
  }

  /** Stops accepting, and lets the connections end. */
  async drain(): Promise<void> {
    this.draining.abort();
    const { drainTimeoutMs } = this.parts.settings;
    await Promise.all(this.services.map((service) => service.closeListeners(drainTimeoutMs)));
  }

  async stopWork(): Promise<void> {
    await Promise.allSettled(this.services.map((service) => service.stopWork()));
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.services.map((service) => service.close()));
    await this.transport?.close().catch(() => {});
  }

  private async share(): Promise<Shared> {
    const { settings, site, secrets, log } = this.parts;
    const { spec } = site.current;
    const database = await databaseSettings(spec, secrets, settings.databaseUrl);
    const transport = await this.onceDatabaseAnswers(() =>
      openTransport(site.current, secrets, database, log),
    );
    this.transport = transport;
    // Only these two are given the bucket's credentials.
    const usesBlobs = this.definitions.some(({ name }) => blobUsers.includes(name));
    return {
      ...{ ...this.parts, database, transport },
      blobs: usesBlobs
        ? await openBlobStore(spec, secrets, settings.dataDirectory)
        : new DirectoryStore(settings.dataDirectory),
      tokens: new TokenVerifier(site, settings.tokenKeyFile, secrets),
      draining: this.draining.signal,
      addressOf: (service) => this.addresses[service] ?? settings.addressOf(service),
    };
  }

  /** A pod that starts before its database waits for it, alive but not ready. */
  private async onceDatabaseAnswers<Result>(attempt: () => Promise<Result>): Promise<Result> {
    for (let failures = 0; ; failures++) {
      try {
        return await attempt();
      } catch (err) {
        if (this.parts.settings.wholeSite || !isTransient(err)) throw err;
        if (failures % 12 === 0) this.parts.log.warn({ err }, 'waiting for the database');
        await pause(backoffMs(failures));
      }
    }
  }
}

/** Unlike `Promise.all`, leaves nothing still starting when it throws. */
export async function allSettledOrThrow<Result>(work: (Promise<Result> | undefined)[]) {
  await Promise.allSettled(work);
  return Promise.all(work);
}
