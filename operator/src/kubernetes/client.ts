import {
  collectionPath,
  type Kind,
  type KubeObject,
  kinds,
  kubeObject,
  type Manifest,
  type ObjectName,
  objectPath,
} from './objects.ts';
import { type Call, hasStatus, type Transport } from './transport.ts';

export const FIELD_MANAGER = 'gantry-operator';

export interface ClientOptions {
  /** Ends every call, so that a replica that is no longer the leader writes nothing. */
  signal?: AbortSignal;
  timeoutMs?: number;
  onWrite?(kind: Kind, method: Call['method']): void;
}

export class Client {
  readonly #transport: Pick<Transport, 'json'>;
  readonly #options: ClientOptions;

  constructor(transport: Pick<Transport, 'json'>, options: ClientOptions = {}) {
    this.#transport = transport;
    this.#options = options;
  }

  /** Undefined when there is nothing at the path. */
  async read(path: string): Promise<unknown> {
    return this.#call({ method: 'GET', path }).catch((error: unknown) => {
      if (!hasStatus(error, 404)) throw error;
    });
  }

  async get(kind: Kind, name: ObjectName): Promise<KubeObject | undefined> {
    return kubeObject.optional().parse(await this.read(objectPath(kind, name)));
  }

  /** Fails with 409 when the object exists. */
  create(manifest: Manifest): Promise<KubeObject> {
    const path = collectionPath(manifest.kind, manifest.metadata.namespace);
    return this.#write(manifest, { method: 'POST', path });
  }

  /** Fails with 409 when the object has changed since `metadata.resourceVersion`. */
  replace(manifest: Manifest, subresource = ''): Promise<KubeObject> {
    const path = objectPath(manifest.kind, manifest.metadata) + subresource;
    return this.#write(manifest, { method: 'PUT', path });
  }

  /** Server-side apply, taking back any field that another manager has changed. */
  apply(manifest: Manifest, fieldManager = FIELD_MANAGER): Promise<KubeObject> {
    return this.#write(manifest, {
      method: 'PATCH',
      path: objectPath(manifest.kind, manifest.metadata),
      query: { fieldManager, force: 'true' },
      contentType: 'application/apply-patch+yaml',
    });
  }

  /** A JSON merge patch, which fails with 409 like `replace`. */
  merge(manifest: Manifest): Promise<KubeObject> {
    const path = objectPath(manifest.kind, manifest.metadata);
    return this.#write(manifest, {
      method: 'PATCH',
      path,
      contentType: 'application/merge-patch+json',
    });
  }

  /** Deletes this very object, and not a later one of the same name. */
  async delete(kind: Kind, { metadata }: KubeObject): Promise<void> {
    const body = { preconditions: { uid: metadata.uid }, propagationPolicy: 'Background' };
    this.#options.onWrite?.(kind, 'DELETE');
    await this.#call({ method: 'DELETE', path: objectPath(kind, metadata), body }).catch(
      (error: unknown) => {
        if (!hasStatus(error, 404, 409)) throw error;
      },
    );
  }

  async #write(manifest: Manifest, call: Call): Promise<KubeObject> {
    const body = { apiVersion: kinds[manifest.kind].apiVersion, ...manifest };
    this.#options.onWrite?.(manifest.kind, call.method);
    return kubeObject.parse(await this.#call({ ...call, body }));
  }

  #call(call: Call): Promise<unknown> {
    const { signal, timeoutMs } = this.#options;
    return this.#transport.json({ ...call, signal, timeoutMs });
  }
}
