import type { Logger } from '@gantry/runtime';
import { Client } from '../kubernetes/client.ts';
import { eventRecorder } from '../kubernetes/events.ts';
import { type Kind, type KubeObject, ownedKinds } from '../kubernetes/objects.ts';
import { Store } from '../kubernetes/store.ts';
import type { Transport } from '../kubernetes/transport.ts';
import { keepWatching } from '../kubernetes/watch.ts';
import { labels, MANAGED_BY } from '../manifests/site.ts';
import { OwnedObjects } from '../ownership/owned-objects.ts';
import { adapterCheck } from '../reconcile/metrics-adapter.ts';
import { type Reconciling, reconcileSite } from '../reconcile/reconcile-site.ts';
import type { Settings } from '../settings.ts';
import { Reporter } from '../status/reports.ts';
import { statusWriter } from '../status/status-writer.ts';
import type { LeaderState, OperatorMetrics } from './metrics.ts';
import { sitesConcerned } from './triggers.ts';
import { WorkQueue } from './work-queue.ts';

export interface ControllerOptions {
  transport: Transport;
  settings: Settings;
  metrics: OperatorMetrics;
  log: Logger;
  /** Ends the term. */
  signal: AbortSignal;
}

/** The work of one term as leader: watches feed a queue of sites. */
export class Controller {
  readonly #options: ControllerOptions;
  readonly #stores = new Map<Kind, Store>();
  readonly #unlisted = new Set<{ namespace?: string }>();
  readonly #context: Reconciling;
  readonly #queue: WorkQueue;

  constructor(options: ControllerOptions) {
    this.#options = options;
    const { transport, settings, metrics, log, signal } = options;
    const client = new Client(transport, {
      signal,
      onWrite: (kind, method) => metrics.writes.add(1, { kind, method }),
    });
    const stores = (kind: Kind) => this.#storeOf(kind);
    const recordEvent = eventRecorder(client, (err) => log.warn({ err }, 'an Event was lost'));
    this.#context = {
      ...{ client, stores, recordEvent, log },
      installation: settings.installation,
      owned: new OwnedObjects(client, stores),
      reporter: new Reporter(),
      hasMetricsAdapter: adapterCheck(client),
      writeStatus: statusWriter(client, stores, recordEvent),
    };
    this.#queue = new WorkQueue({
      work: (key) => this.#reconcile(key),
      onError: (site, err) => signal.aborted || log.error({ site, err }, 'reconciling failed'),
      concurrency: 4,
      gatherMs: 1_000,
      maxBackOffMs: 30_000,
    });
  }

  get state(): LeaderState {
    return {
      queueDepth: this.#queue.depth,
      sites: this.#storeOf('HospitalSite').list(),
      modalities: this.#storeOf('ModalityAE').list(),
    };
  }

  async run(): Promise<void> {
    const { transport, settings, metrics, log, signal } = this.#options;
    const watches = (settings.namespaces ?? [undefined]).flatMap((namespace) => [
      ...(['HospitalSite', 'ModalityAE'] as const).map((kind) => ({ kind, namespace })),
      ...ownedKinds.map((kind) => {
        return { kind, namespace, labelSelector: `${labels.managedBy}=${MANAGED_BY}` };
      }),
    ]);
    for (const watch of watches) this.#unlisted.add(watch);
    await Promise.all(
      watches.map((watch) =>
        keepWatching({
          ...{ ...watch, transport, signal },
          store: this.#storeOf(watch.kind),
          onListed: () => this.#unlisted.delete(watch),
          onError: (err) => {
            metrics.watchErrors.add(1, { kind: watch.kind });
            log.warn({ err, kind: watch.kind, namespace: watch.namespace }, 'a watch failed');
          },
        }),
      ),
    );
    await this.#queue.stop();
    this.#context.reporter.close();
  }

  #storeOf(kind: Kind): Store {
    const store =
      this.#stores.get(kind) ?? new Store((before, after) => this.#changed(kind, before, after));
    this.#stores.set(kind, store);
    return store;
  }

  #changed(kind: Kind, before?: KubeObject, after?: KubeObject): void {
    if (before && before.metadata.uid !== after?.metadata.uid) {
      this.#context.owned.forget(before);
      this.#context.reporter.forget(before.metadata.uid);
    }
    for (const key of sitesConcerned(kind, before, after)) this.#queue.add(key);
  }

  /** A site runs again by the clock too: no watch tells of Secrets, or of what devices do. */
  async #reconcile(key: string): Promise<number | undefined> {
    const { settings, metrics } = this.#options;
    const [namespace = '', name = ''] = key.split('/');
    // Before its namespace's lists are in, a device that is merely not yet known would be shut out.
    const unlisted = [...this.#unlisted].some(
      (watch) => (watch.namespace ?? namespace) === namespace,
    );
    if (unlisted) return 1_000;
    const began = performance.now();
    let outcome = 'error';
    try {
      const watched = await reconcileSite(this.#context, { namespace, name });
      outcome = 'success';
      return watched ? settings.pollSeconds * 1000 : undefined;
    } finally {
      metrics.reconciles.record((performance.now() - began) / 1000, { outcome });
    }
  }
}
