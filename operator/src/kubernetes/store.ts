import { type KubeObject, keyOf, type ObjectName } from './objects.ts';

export type ChangeListener = (before?: KubeObject, after?: KubeObject) => void;

const versionOf = (object: KubeObject) => BigInt(object.metadata.resourceVersion);

/** The known objects of one kind, from watches and from the answers to the operator's writes. */
export class Store {
  readonly #namespaces = new Map<string, Map<string, KubeObject>>();
  readonly #onChange: ChangeListener;

  constructor(onChange: ChangeListener) {
    this.#onChange = onChange;
  }

  get({ namespace, name }: ObjectName): KubeObject | undefined {
    return this.#namespaces.get(namespace)?.get(name);
  }

  /** With no namespace, the objects of all. */
  list(namespace?: string): KubeObject[] {
    if (namespace) return [...(this.#namespaces.get(namespace)?.values() ?? [])];
    return [...this.#namespaces.values()].flatMap((objects) => [...objects.values()]);
  }

  /** A watch runs behind the operator's own writes, so an older version is passed over. */
  put(object: KubeObject): void {
    const known = this.get(object.metadata);
    if (!known || versionOf(known) < versionOf(object)) this.#set(object);
  }

  /** Updates an object from the answer to a write, unless a watch has seen it go meanwhile. */
  refresh(object: KubeObject): void {
    if (this.get(object.metadata)?.metadata.uid === object.metadata.uid) this.put(object);
  }

  remove(object: KubeObject): void {
    const known = this.get(object.metadata);
    if (known?.metadata.uid !== object.metadata.uid) return;
    this.#namespaces.get(object.metadata.namespace)?.delete(object.metadata.name);
    this.#onChange(known, undefined);
  }

  /** Takes a list as the truth, even where versions went back, as after a restore of etcd. */
  replace(objects: readonly KubeObject[], namespace?: string): void {
    const listed = new Set(objects.map((object) => keyOf(object.metadata)));
    for (const known of this.list(namespace)) {
      if (!listed.has(keyOf(known.metadata))) this.remove(known);
    }
    for (const object of objects) {
      const known = this.get(object.metadata);
      if (!known || versionOf(known) !== versionOf(object)) this.#set(object);
    }
  }

  #set(object: KubeObject): void {
    const { namespace, name } = object.metadata;
    const objects = this.#namespaces.get(namespace) ?? new Map<string, KubeObject>();
    const before = objects.get(name);
    this.#namespaces.set(namespace, objects.set(name, object));
    this.#onChange(before, object);
  }
}
