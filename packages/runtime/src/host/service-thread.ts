import type { Worker } from 'node:worker_threads';
import type { ServiceName, SiteConfiguration } from '@gantry/site';
import type { Reader } from '../configuration/reloading.ts';
import type { RouteListing } from '../http/app.ts';
import { forwardTo } from '../http/forwarding.ts';
import type { Routing } from '../http/server.ts';
import { describeError } from '../telemetry/log.ts';
import type { Addresses } from './service-group.ts';
import type { HostSettings } from './settings.ts';
import type { ThreadCalls } from './thread-side.ts';

type Result<Name extends keyof ThreadCalls> = Awaited<ReturnType<ThreadCalls[Name]>>;

/**
 * Services in a worker thread that has called `serveThread`, as the host sees them. If the worker
 * fails, the process does, as it would for a failure of its own.
 */
export class ServiceThread {
  readonly apps = new Map<ServiceName, Routing>();
  private readonly waiting = new Map<
    number,
    (answer: { result?: never; error?: unknown }) => void
  >();
  private calls = 0;
  private secret = '';

  constructor(private readonly worker: Worker) {
    worker.on('message', ({ id, ...answer }) => {
      this.waiting.get(id)?.(answer);
      this.waiting.delete(id);
    });
  }

  call<Name extends keyof ThreadCalls>(
    name: Name,
    ...args: Parameters<ThreadCalls[Name]>
  ): Promise<Result<Name>> {
    const id = this.calls++;
    this.worker.postMessage({ id, name, args });
    return new Promise((resolve, reject) => {
      this.waiting.set(id, (answer) =>
        'error' in answer ? reject(answer.error) : resolve(answer.result as never),
      );
    });
  }

  /** The same reader, which also gives the thread each new configuration before it is in force here. */
  sharing(read: Reader<SiteConfiguration>): Reader<SiteConfiguration> {
    let hasFailed = false;
    return async (previous) => {
      const site = await read(previous).catch(async (error) => {
        hasFailed = true;
        await this.call('reject', describeError(error));
        throw error;
      });
      if (site !== previous || hasFailed) await this.call('configure', site);
      hasFailed = false;
      return site;
    };
  }

  prepare(settings: HostSettings, secret: string): Promise<Addresses> {
    const { readSite: _read, portOf: _port, addressOf: _address, ...plain } = settings;
    this.secret = secret;
    return this.call('prepare', plain, secret);
  }

  async start(addresses: Addresses, routes: RouteListing[]): Promise<void> {
    const started = await this.call('start', addresses);
    routes.push(...started.routes);
    for (const name of started.apps)
      this.apps.set(name, forwardTo(started.port, this.secret, name));
  }
}
