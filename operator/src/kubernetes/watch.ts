import { createInterface } from 'node:readline';
import { backoffMs, pause } from '@gantry/runtime';
import { z } from 'zod';
import { collectionPath, fieldAt, type Kind, type KubeObject, kubeObject } from './objects.ts';
import type { Store } from './store.ts';
import { ApiError, hasStatus, type Transport } from './transport.ts';

const WATCH_SECONDS = 300;
/** A list now and then mends whatever a faulty watch may have missed. */
const RELIST_MS = 30 * 60_000;
const GONE = 410;

const page = z.object({
  metadata: z.object({ resourceVersion: z.string(), continue: z.string().optional() }),
  items: z.array(kubeObject),
});

const watchEvent = z.object({ type: z.string(), object: z.unknown() });

export interface WatchOptions {
  transport: Pick<Transport, 'json' | 'stream'>;
  kind: Kind;
  /** Default: the whole cluster. */
  namespace?: string;
  labelSelector?: string;
  store: Store;
  signal: AbortSignal;
  onListed(): void;
  onError(error: unknown): void;
}

/** Keeps the store current until the signal. After any error it lists again. */
export async function keepWatching(options: WatchOptions): Promise<void> {
  const { signal } = options;
  let failures = 0;
  while (!signal.aborted) {
    try {
      let version = await list(options);
      options.onListed();
      const relistAt = performance.now() + RELIST_MS;
      while (!signal.aborted && performance.now() < relistAt) {
        version = await watch(options, version);
        failures = 0;
        // A proxy that closes every watch at once must not make this loop spin.
        await pause(200, signal);
      }
    } catch (error) {
      if (signal.aborted) return;
      if (!hasStatus(error, GONE)) options.onError(error);
      await pause(backoffMs(failures++, { firstMs: 500, limitMs: 10_000 }), signal);
    }
  }
}

async function list(options: WatchOptions): Promise<string> {
  const { transport, kind, namespace, labelSelector = '', store, signal } = options;
  const objects: KubeObject[] = [];
  for (let token = ''; ; ) {
    const query = { labelSelector, limit: '500', continue: token };
    const path = collectionPath(kind, namespace);
    const { metadata, items } = page.parse(
      await transport.json({ method: 'GET', path, query, signal }),
    );
    objects.push(...items);
    if (!metadata.continue) {
      store.replace(objects, namespace);
      return metadata.resourceVersion;
    }
    token = metadata.continue;
  }
}

/** Follows one watch to its end, and returns the version from which the next goes on. */
async function watch(options: WatchOptions, from: string): Promise<string> {
  const { transport, kind, namespace, labelSelector = '', store, signal } = options;
  const response = await transport.stream({
    method: 'GET',
    path: collectionPath(kind, namespace),
    query: {
      watch: 'true',
      allowWatchBookmarks: 'true',
      resourceVersion: from,
      timeoutSeconds: String(WATCH_SECONDS),
      labelSelector,
    },
    // The server ends the watch itself; a connection that outlives that is half-open.
    timeoutMs: (WATCH_SECONDS + 30) * 1000,
    signal,
  });
  let version = from;
  try {
    for await (const line of createInterface({ input: response })) {
      const { type, object } = watchEvent.parse(JSON.parse(line));
      if (type === 'ERROR') {
        throw new ApiError(Number(fieldAt(object, 'code')), String(fieldAt(object, 'message')));
      }
      if (type === 'DELETED') store.remove(kubeObject.parse(object));
      else if (type !== 'BOOKMARK') store.put(kubeObject.parse(object));
      version = String(fieldAt(object, 'metadata', 'resourceVersion'));
    }
  } finally {
    response.destroy();
  }
  return version;
}
