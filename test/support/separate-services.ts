import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EVERY_SCOPE, generateTokenKey } from '@gantry/runtime';
import {
  defaultPorts,
  environment,
  httpRoutes,
  type PortName,
  type ServiceName,
  serviceNames,
} from '@gantry/site';
import { startGantry } from './gantry.ts';
import { type Manifests, writeManifests } from './manifests.ts';
import { freePort, type Started, temporaryDirectory } from './processes.ts';
import { SiteClient } from './site.ts';
import { startTcpProxy, type TcpProxy } from './tcp-proxy.ts';

export interface SeparateOptions extends Manifests {
  databaseUrl: string;
  env?: Record<string, string>;
  /** Default: one of each. */
  replicas?: Partial<Record<ServiceName, number>>;
  /** Node's arguments for the build that the first replicas run, if not today's. */
  entry?: string[];
}

export interface Replica {
  service: ServiceName;
  ports: Record<PortName, number>;
  process: Started;
  ready: boolean;
}

/** Each service as `gantry serve` processes, with a load balancer in front as a Service is. */
export class SeparateServices extends SiteClient {
  readonly replicas = new Set<Replica>();
  /** Every process that ever ran, for its log. */
  readonly processes: Started[] = [];
  private readonly balancers = new Map<string, TcpProxy>();

  constructor(private readonly options: SeparateOptions) {
    super(temporaryDirectory());
    this.databaseUrl = options.databaseUrl;
  }

  async start(): Promise<void> {
    await writeManifests(this.data, this.options);
    writeFileSync(join(this.data, 'token-key.pem'), generateTokenKey());
    const own = { 'hl7-gateway': 'hl7', 'mwl-scp': 'worklist', storescp: 'storage' };
    for (const service of serviceNames) {
      for (const port of ['grpc', 'http', own[service]].filter(Boolean)) {
        const targets = () => this.of(service).flatMap((one) => (one.ready ? one.ports[port] : []));
        this.balancers.set(`${service} ${port}`, await startTcpProxy(targets));
      }
    }
    const count = (service: ServiceName) => this.options.replicas?.[service] ?? 1;
    const all = serviceNames.flatMap((service) => Array(count(service)).fill(service));
    await Promise.all(all.map((service) => this.add(service, this.options.entry)));
    const host = '127.0.0.1';
    this.endpoints = {
      hl7: { host, port: this.portOf('hl7-gateway', 'hl7') },
      worklist: { host, port: this.portOf('mwl-scp', 'worklist'), aeTitle: 'GANTRY_MWL' },
      storage: { host, port: this.portOf('storescp', 'storage'), aeTitle: 'GANTRY' },
      http: `http://${host}:${this.portOf('fhir-api', 'http')}`,
      metrics: '',
      token: await this.token(EVERY_SCOPE),
      signerCa: join(this.data, 'signer', 'ca.pem'),
    };
  }

  /** Goes to the service that an Ingress would choose. */
  override urlOf(path: string): string {
    const route = httpRoutes.find(({ prefix }) => path.startsWith(prefix));
    const base = route ? `http://127.0.0.1:${this.portOf(route.service, 'http')}` : '';
    return super.urlOf(base + path);
  }

  of(service: ServiceName): Replica[] {
    return [...this.replicas].filter((replica) => replica.service === service);
  }

  /** Starts one more replica, and waits until it is ready. */
  async add(service: ServiceName, entry?: string[]): Promise<Replica> {
    const ports = { ...defaultPorts } as Record<PortName, number>;
    const env = this.environment();
    for (const name of Object.keys(ports) as PortName[]) {
      ports[name] = await freePort();
      env[environment.port(name)] = String(ports[name]);
    }
    const process = startGantry(['serve', service], { env }, entry);
    const replica = { service, ports, process, ready: false };
    this.replicas.add(replica);
    this.processes.push(process);
    const ready = async () => (await fetch(`http://127.0.0.1:${ports.health}/readyz`)).ok;
    replica.ready = await process.until(`${service} to be ready`, ready);
    return replica;
  }

  async remove(replica: Replica, signal: NodeJS.Signals) {
    this.replicas.delete(replica);
    return replica.process.stop(signal);
  }

  /** What a pod's commands see. */
  environment(): Record<string, string> {
    const addresses = serviceNames.map((service) => [
      environment.address(service),
      `127.0.0.1:${this.portOf(service, 'grpc')}`,
    ]);
    return {
      ...Object.fromEntries(addresses),
      [environment.configuration]: join(this.data, 'site.yaml'),
      [environment.dataDirectory]: this.data,
      [environment.databaseUrl]: this.databaseUrl,
      [environment.tokenKeyFile]: join(this.data, 'token-key.pem'),
      [environment.host]: '127.0.0.1',
      [environment.drainDelaySeconds]: '0.2',
      ...this.options.env,
    };
  }

  async metrics(): Promise<string> {
    const scrape = async ({ ports }: Replica) =>
      (await fetch(`http://127.0.0.1:${ports.health}/metrics`)).text();
    return (await Promise.all([...this.replicas].map(scrape))).join('');
  }

  logs(): string {
    return this.processes.map((process) => process.output()).join('');
  }

  async stop(): Promise<void> {
    await Promise.all([...this.replicas].map((replica) => this.remove(replica, 'SIGKILL')));
    for (const balancer of this.balancers.values()) balancer.stop();
    await this.closeDatabases();
  }

  private portOf(service: ServiceName, port: PortName): number {
    return this.balancers.get(`${service} ${port}`)?.port ?? 0;
  }
}
