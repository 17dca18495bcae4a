// The system calls on an image's way in and out that move no data. On a local disk they mostly touch
// only the kernel's caches, and take less time than handing them to another thread would.
import fs from 'node:fs';
import { promisify } from 'node:util';

/** By `statfs`: ext4, XFS, Btrfs, ZFS and tmpfs. A call to a network file system may never return. */
const LOCAL_TYPES = [0xef53, 0x58465342, 0x9123683e, 0x2fc12fc1, 0x01021994];
const SLOW_MS = 1;
const REST_MS = 2_000;

const pooled = {
  open: promisify(fs.open),
  rename: promisify(fs.rename),
  close: promisify(fs.close),
};

/** Makes a call on this thread while the disk is local and such calls are quick, and else in the pool. */
export class FileCalls {
  #directFrom = Infinity;
  #averageMs = 0;

  /** Until this has resolved for a local directory, every call goes to the pool. */
  async examine(directory: string): Promise<void> {
    const found = await fs.promises.statfs(directory).catch(() => undefined);
    if (found && LOCAL_TYPES.includes(found.type)) this.#directFrom = 0;
  }

  open(path: string, flags: string, mode?: number): Promise<number> {
    return this.#call(
      () => fs.openSync(path, flags, mode),
      () => pooled.open(path, flags, mode),
    );
  }

  rename(from: string, to: string): Promise<void> {
    return this.#call(
      () => fs.renameSync(from, to),
      () => pooled.rename(from, to),
    );
  }

  /** Once a file is synced or given up, closing it can tell nothing that is worth waiting for. */
  closeLater(file: number): void {
    this.#call(
      () => fs.closeSync(file),
      () => pooled.close(file),
    ).catch(() => {});
  }

  async #call<Result>(direct: () => Result, inPool: () => Promise<Result>): Promise<Result> {
    const started = performance.now();
    if (started < this.#directFrom) return inPool();
    try {
      return direct();
    } finally {
      this.#averageMs += (performance.now() - started - this.#averageMs) / 32;
      if (this.#averageMs > SLOW_MS) {
        this.#directFrom = performance.now() + REST_MS;
        this.#averageMs = SLOW_MS / 2;
      }
    }
  }
}
