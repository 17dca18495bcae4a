import { type Client, FIELD_MANAGER } from '../kubernetes/client.ts';
import {
  fieldAt,
  type KubeObject,
  type Manifest,
  type OwnedKind,
  ownedKinds,
} from '../kubernetes/objects.ts';
import type { Store } from '../kubernetes/store.ts';
import { ApiError, hasStatus } from '../kubernetes/transport.ts';
import { digestOf } from '../manifests/digest.ts';
import { labels, MANAGED_BY, type SiteIdentity } from '../manifests/site.ts';
import { Refusal } from '../refusal.ts';
import { contains } from './drift.ts';
import { withHandEditsAdopted } from './hand-edits.ts';

const DIGEST = 'gantry.health/digest';

export type Stores = (kind: OwnedKind) => Store;

const isOwnedBy = (site: SiteIdentity, { metadata }: KubeObject) =>
  metadata.ownerReferences.some((owner) => owner.uid === site.uid);

/** Owned, or left behind by an earlier site of this name. */
export function belongsTo(site: SiteIdentity, object: KubeObject): boolean {
  const found = object.metadata.labels;
  const labelled = found[labels.managedBy] === MANAGED_BY && found[labels.site] === site.name;
  return labelled || isOwnedBy(site, object);
}

const managedFieldsOf = ({ metadata }: KubeObject) =>
  metadata.managedFields.find(({ manager }) => manager === FIELD_MANAGER)?.fieldsV1;

/** Applies what differs and deletes what is no longer wanted. A settled site causes no write. */
export class OwnedObjects {
  readonly #client: Client;
  readonly #stores: Stores;
  /**
   * The fields that the operator held after its last apply, by the object's UID. Whoever changes
   * one takes it over, so while they stay the same, a difference (`0.5` that became `500m`, an
   * entry that a webhook added) is one that another apply would not remove.
   */
  readonly #held = new Map<string, string>();

  constructor(client: Client, stores: Stores) {
    this.#client = client;
    this.#stores = stores;
  }

  /** Returns what the API server refused. One refusal does not hold up the other objects. */
  async converge(site: SiteIdentity, desired: readonly Manifest<OwnedKind>[]): Promise<Refusal[]> {
    const refusals: Refusal[] = [];
    for (const manifest of desired) {
      await this.#apply(site, manifest).catch((error: unknown) => {
        refusals.push(asRefusal(error, manifest));
      });
    }
    const wanted = new Set(desired.map(({ kind, metadata }) => `${kind}/${metadata.name}`));
    for (const kind of ownedKinds) {
      for (const live of this.#stores(kind).list(site.namespace)) {
        if (wanted.has(`${kind}/${live.metadata.name}`) || !isOwnedBy(site, live)) continue;
        if (!live.metadata.deletionTimestamp) await this.#client.delete(kind, live);
      }
    }
    return refusals;
  }

  forget({ metadata }: KubeObject): void {
    this.#held.delete(metadata.uid);
  }

  async #apply(site: SiteIdentity, manifest: Manifest<OwnedKind>): Promise<void> {
    const { kind, metadata } = manifest;
    const store = this.#stores(kind);
    let live = store.get(metadata) ?? (await this.#client.get(kind, metadata));
    if (live && !belongsTo(site, live)) throw Refusal.nameTaken(kind, metadata.name);

    const digest = digestOf(manifest);
    const managedFields = live && withHandEditsAdopted(live);
    if (live && managedFields) {
      const { namespace, name, resourceVersion } = live.metadata;
      this.#held.set(live.metadata.uid, 'edited');
      live = await this.#client.merge({
        kind,
        metadata: { namespace, name, resourceVersion, managedFields },
      });
    }
    if (live?.metadata.annotations[DIGEST] === digest && this.#isIntact(live, manifest)) return;
    if (live && kind === 'Deployment') await this.#handOverReplicas(live, manifest);
    const annotations = { ...metadata.annotations, [DIGEST]: digest };
    const applied = await this.#client.apply({
      ...manifest,
      metadata: { ...metadata, annotations },
    });
    this.#held.set(applied.metadata.uid, JSON.stringify(managedFieldsOf(applied)));
    store.refresh(applied);
  }

  #isIntact(live: KubeObject, { kind: _, ...desired }: Manifest): boolean {
    const held = this.#held.get(live.metadata.uid);
    return held ? held === JSON.stringify(managedFieldsOf(live)) : contains(live, desired);
  }

  /** Were the operator only to drop `replicas` for an HPA, the Deployment would fall to one pod. */
  async #handOverReplicas(live: KubeObject, { kind, metadata, spec }: Manifest): Promise<void> {
    const holdsReplicas = fieldAt(managedFieldsOf(live), 'f:spec', 'f:replicas') !== undefined;
    if (!holdsReplicas || fieldAt(spec, 'replicas') !== undefined) return;
    const { namespace, name } = metadata;
    const replicas = fieldAt(live, 'spec', 'replicas');
    const holder = { kind, metadata: { namespace, name }, spec: { replicas } };
    await this.#client.apply(holder, `${FIELD_MANAGER}-handover`);
  }
}

function asRefusal(error: unknown, { kind, metadata }: Manifest): Refusal {
  if (error instanceof Refusal) return error;
  if (!(error instanceof ApiError) || hasStatus(error, 401, 409, 429, 503, 504)) throw error;
  return new Refusal('ApplyFailed', `${kind} ${metadata.name} was refused: ${error.message}`);
}
