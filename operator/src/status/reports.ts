import { type DeviceStatus, type GetStatusResponse, OperationsServiceService } from '@gantry/proto';
import { describeError, GrpcClient, type MutualTls } from '@gantry/runtime';
import { defaultPorts, type ServiceName } from '@gantry/site';
import type { KubeObject } from '../kubernetes/objects.ts';
import { type Site, serviceHost } from '../manifests/site.ts';
import { valueIn } from '../secrets/secret-data.ts';

const DEADLINE_MS = 4_000;

/** What each service says of itself, or why it did not answer. */
export type Reports = ReadonlyMap<ServiceName, GetStatusResponse | string>;

function clientWith(certificate: KubeObject): GrpcClient {
  const read = (key: string) => Buffer.from(valueIn(certificate, key));
  const tls: MutualTls = { ca: read('ca.crt'), cert: read('tls.crt'), key: read('tls.key') };
  return new GrpcClient({ tls: () => tls });
}

/** Asks the services of sites for their status, showing each site its own certificate. */
export class Reporter {
  readonly #clients = new Map<string, { version: string; client: GrpcClient }>();

  async ask(
    site: Site,
    certificate: KubeObject | undefined,
    services: readonly ServiceName[],
  ): Promise<Reports> {
    if (!certificate) return new Map();
    const reports = services.map(async (service) => {
      const address = `${serviceHost(site, service)}:${defaultPorts.grpc}`;
      const report = await this.#clientFor(site, certificate)
        .call(address, OperationsServiceService.getStatus, {}, { deadlineMs: DEADLINE_MS })
        .catch(describeError);
      return [service, report] as const;
    });
    return new Map(await Promise.all(reports));
  }

  /** What a storescp pod, which needs them all, has found of the site's dependencies. */
  async askOfDependencies(site: Site, certificate: KubeObject | undefined) {
    if (!certificate) return undefined;
    const address = `${serviceHost(site, 'status')}:${defaultPorts.grpc}`;
    const options = { deadlineMs: DEADLINE_MS, serverName: serviceHost(site, 'storescp') };
    // A connection that was kept would stay with a pod of earlier settings.
    const client = clientWith(certificate);
    return client
      .call(address, OperationsServiceService.getDependencies, {}, options)
      .catch(() => undefined)
      .finally(() => client.close());
  }

  forget(siteUid: string): void {
    this.#clients.get(siteUid)?.client.close();
    this.#clients.delete(siteUid);
  }

  close(): void {
    for (const uid of this.#clients.keys()) this.forget(uid);
  }

  #clientFor(site: Site, secret: KubeObject): GrpcClient {
    const version = secret.metadata.resourceVersion;
    const known = this.#clients.get(site.uid);
    if (known?.version === version) return known.client;
    known?.client.close();
    const client = clientWith(secret);
    this.#clients.set(site.uid, { version, client });
    return client;
  }
}

/** The services that devices call. */
export const deviceServices = ['mwl-scp', 'storescp'] as const;

export function answerOf(reports: Reports, service: ServiceName): GetStatusResponse | undefined {
  const report = reports.get(service);
  return typeof report === 'string' ? undefined : report;
}

/** Whether every replica of a service is known to run this version of the configuration. */
export function runsVersion(reports: Reports, service: ServiceName, version: string): boolean {
  const replicas = answerOf(reports, service)?.replicas ?? [];
  return replicas.length > 0 && replicas.every((each) => each.configurationVersion === version);
}

const ms = (time: Date | undefined) => time?.getTime() ?? 0;

export const lastCallOf = (caller: DeviceStatus) =>
  Math.max(ms(caller.lastSeenAt), ms(caller.lastRefusal?.at));

/** What worklist and archive together know of each calling AE title. */
export function callersIn(reports: Reports): Map<string, DeviceStatus> {
  const callers = new Map<string, DeviceStatus>();
  const all = deviceServices.flatMap((service) => answerOf(reports, service)?.devices ?? []);
  for (const later of all.toSorted((a, b) => lastCallOf(a) - lastCallOf(b))) {
    const earlier = callers.get(later.aeTitle) ?? { ...later, activeAssociations: 0 };
    const seenLast = ms(earlier.lastSeenAt) > ms(later.lastSeenAt) ? earlier : later;
    const refusedLast = ms(earlier.lastRefusal?.at) > ms(later.lastRefusal?.at) ? earlier : later;
    callers.set(later.aeTitle, {
      ...later,
      activeAssociations: earlier.activeAssociations + later.activeAssociations,
      lastSeenAt: seenLast.lastSeenAt,
      lastRefusal: refusedLast.lastRefusal,
    });
  }
  return callers;
}
