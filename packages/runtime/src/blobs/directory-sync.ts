import { open } from 'node:fs/promises';
import { batcher } from '../batcher.ts';

const KEEP_OPEN_MS = 1_000;

/** Syncs directories. Files that arrive in one together share a sync, and a busy one stays open. */
export class DirectorySync {
  readonly #open = new Map<string, () => Promise<void>>();

  sync(path: string): Promise<void> {
    return (this.#open.get(path) ?? this.#begin(path))();
  }

  #begin(path: string): () => Promise<void> {
    const opening = open(path);
    const enqueue = batcher<void>(async () => (await opening).sync());
    let last: Promise<void> | undefined;
    const sync = () => {
      last = enqueue();
      return last;
    };
    this.#open.set(path, sync);
    setTimeout(async () => {
      this.#open.delete(path);
      await last?.catch(() => {});
      await opening.then((directory) => directory.close()).catch(() => {});
    }, KEEP_OPEN_MS).unref();
    return sync;
  }
}
