import { setMaxListeners } from 'node:events';
import { pause } from '@gantry/runtime';
import { z } from 'zod';
import type { Client } from '../kubernetes/client.ts';
import type { KubeObject, ObjectName } from '../kubernetes/objects.ts';
import { hasStatus } from '../kubernetes/transport.ts';

const leaseSpec = z
  .object({
    holderIdentity: z.string().default(''),
    leaseDurationSeconds: z.number().default(0),
    acquireTime: z.string().optional(),
    leaseTransitions: z.number().default(0),
  })
  .prefault({});

export interface ElectionOptions {
  client: Pick<Client, 'get' | 'create' | 'replace'>;
  lease: ObjectName;
  identity: string;
  leaseSeconds: number;
  /** Does the leader's work until the signal. */
  lead(signal: AbortSignal): Promise<void>;
  /** The API server answered. */
  onContact(): void;
  onError(error: unknown): void;
}

/** A MicroTime has exactly six decimals. */
const microTime = () => new Date().toISOString().replace('Z', '000Z');

/**
 * Elects one replica through a Lease. A lease expires by how long this process has seen it
 * unchanged, so the clocks of two nodes need not agree.
 */
export class LeaderElection {
  readonly #options: ElectionOptions;
  #seen = { version: '', at: 0 };

  constructor(options: ElectionOptions) {
    this.#options = options;
  }

  /** Stands for election until `stop`, again after each lost term, and then frees the lease. */
  async run(stop: AbortSignal): Promise<void> {
    while (!stop.aborted) {
      const began = performance.now();
      if (await this.#tryToHold()) await this.#serveTerm(began, stop);
      await pause(this.#retryMs, stop);
    }
    await this.#release().catch(this.#options.onError);
  }

  get #retryMs(): number {
    return (this.#options.leaseSeconds * 1000) / 7;
  }

  async #serveTerm(heldSince: number, stop: AbortSignal): Promise<void> {
    const term = new AbortController();
    setMaxListeners(0, term.signal);
    const end = () => term.abort();
    // The work ends a third of the lease before anyone else may take it.
    const endAfter = (renewed: number) =>
      setTimeout(end, renewed + (this.#options.leaseSeconds * 2000) / 3 - performance.now());
    let deadline = endAfter(heldSince);
    stop.addEventListener('abort', end);
    if (stop.aborted) end();
    const work = this.#options.lead(term.signal).catch(this.#options.onError).finally(end);

    while (!term.signal.aborted) {
      await pause(this.#retryMs, term.signal);
      const began = performance.now();
      const held = !term.signal.aborted && (await this.#tryToHold());
      if (held === false) end();
      if (!held) continue;
      clearTimeout(deadline);
      deadline = endAfter(began);
    }
    clearTimeout(deadline);
    stop.removeEventListener('abort', end);
    await work;
  }

  /** Whether this replica holds the lease now; undefined when that could not be learnt. */
  async #tryToHold(): Promise<boolean | undefined> {
    const { client, lease, identity, leaseSeconds, onContact, onError } = this.#options;
    try {
      const current = await client.get('Lease', lease);
      onContact();
      const held = leaseSpec.parse(current?.spec);
      const mine = held.holderIdentity === identity;
      if (current && !mine && !this.#isFree(current, held)) return false;
      const spec = {
        holderIdentity: identity,
        leaseDurationSeconds: Math.ceil(leaseSeconds),
        acquireTime: mine ? held.acquireTime : microTime(),
        renewTime: microTime(),
        leaseTransitions: held.leaseTransitions + (current && !mine ? 1 : 0),
      };
      if (current) await this.#update(current, spec);
      else await client.create({ kind: 'Lease', metadata: lease, spec });
      return true;
    } catch (error) {
      if (!hasStatus(error, 409)) onError(error);
      return undefined;
    }
  }

  #isFree({ metadata }: KubeObject, held: z.infer<typeof leaseSpec>): boolean {
    const now = performance.now();
    if (metadata.resourceVersion !== this.#seen.version) {
      this.#seen = { version: metadata.resourceVersion, at: now };
    }
    return held.holderIdentity === '' || now - this.#seen.at > held.leaseDurationSeconds * 1000;
  }

  async #release(): Promise<void> {
    const current = await this.#options.client.get('Lease', this.#options.lease);
    const held = leaseSpec.parse(current?.spec);
    if (current && held.holderIdentity === this.#options.identity) {
      await this.#update(current, { ...held, holderIdentity: '' });
    }
  }

  #update({ metadata: { resourceVersion } }: KubeObject, spec: object): Promise<KubeObject> {
    const { client, lease } = this.#options;
    return client.replace({ kind: 'Lease', metadata: { ...lease, resourceVersion }, spec });
  }
}
