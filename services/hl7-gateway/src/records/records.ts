import type { Entry } from './entry.ts';

export interface Stored {
  entry: Entry;
  version: number;
}

/** Whatever it returns stays locked until the message is done. */
export interface RecordSource {
  /** The entries of these keys, and those that they list in `refs`. */
  byKeys(keys: readonly string[]): Promise<Stored[]>;
  /** With a `type`, only the entries whose key starts with it. */
  byOwner(owner: string, type: string): Promise<Stored[]>;
}

export interface Change extends Stored {
  before: Entry | undefined;
}

/** A site that has heard nothing yet. */
export const noRecords: RecordSource = { byKeys: async () => [], byOwner: async () => [] };

/** The entries that one message reads and changes. Nothing is written until it is all applied. */
export class Records {
  private readonly loaded = new Map<string, Stored | undefined>();
  private readonly written = new Map<string, Entry>();
  private readonly leastVersions = new Map<string, number>();

  constructor(private readonly source: RecordSource) {}

  /** Fetches in one round trip what `get` would fetch one by one. */
  async load(keys: readonly string[]): Promise<void> {
    const missing = keys.filter((key) => !this.loaded.has(key) && !this.written.has(key));
    if (missing.length === 0) return;
    this.keep(await this.source.byKeys(missing));
    for (const key of missing) if (!this.loaded.has(key)) this.loaded.set(key, undefined);
  }

  async get(key: string): Promise<Entry | undefined> {
    await this.load([key]);
    return this.peek(key);
  }

  /** An entry that has been loaded or put. */
  peek(key: string): Entry | undefined {
    return this.written.get(key) ?? this.loaded.get(key)?.entry;
  }

  async ownedBy(owner: string, type = ''): Promise<Entry[]> {
    this.keep(await this.source.byOwner(owner, type));
    return this.keys()
      .flatMap((key) => this.peek(key) ?? [])
      .filter((entry) => entry.owner === owner && entry.key.startsWith(type));
  }

  /** An entry that was not loaded first must be new. */
  put(entry: Entry): void {
    this.written.set(entry.key, entry);
  }

  /** Gives an entry a higher version than another, so that its event wins over the other's. */
  outrank(key: string, other: string): void {
    this.leastVersions.set(key, (this.loaded.get(other)?.version ?? 0) + 1);
  }

  /** Lists an entry in index entries. */
  async addReferences(indexKeys: readonly string[], key: string): Promise<void> {
    await this.load(indexKeys);
    for (const indexKey of indexKeys) {
      const refs = this.peek(indexKey)?.refs ?? [];
      if (!refs.includes(key)) this.put({ key: indexKey, refs: [...refs, key] });
    }
  }

  /** The first key of a series that no entry has. */
  async freeKey(keyAt: (attempt: number) => string): Promise<string> {
    let attempt = 0;
    while (await this.get(keyAt(attempt))) attempt++;
    return keyAt(attempt);
  }

  /** The version that an entry has once the changes are written. */
  versionOf(key: string): number {
    const stored = this.loaded.get(key);
    const entry = this.written.get(key);
    if (!entry || (stored && isSame(stored.entry, entry))) return stored?.version ?? 0;
    return Math.max((stored?.version ?? 0) + 1, this.leastVersions.get(key) ?? 0);
  }

  /** The keys of all that was read or put. */
  keys(): string[] {
    return [...new Set([...this.loaded.keys(), ...this.written.keys()])];
  }

  /** Every entry that was put, changed or not. */
  touched(): Entry[] {
    return [...this.written.values()];
  }

  changes(): Change[] {
    return this.touched().flatMap((entry) => {
      const stored = this.loaded.get(entry.key);
      const version = this.versionOf(entry.key);
      return version === stored?.version ? [] : [{ entry, version, before: stored?.entry }];
    });
  }

  private keep(rows: readonly Stored[]): void {
    for (const row of rows)
      if (!this.loaded.has(row.entry.key)) this.loaded.set(row.entry.key, row);
  }
}

export function isSame(a: unknown, b: unknown): boolean {
  return a === b || (b !== undefined && JSON.stringify(a) === JSON.stringify(b));
}
