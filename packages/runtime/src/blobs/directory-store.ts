import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { mkdir, open, opendir, rm, stat, statfs } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import {
  type BlobEntry,
  BlobNotFoundError,
  type BlobSource,
  type BlobStore,
  type ByteRange,
  checkedKey,
  gathered,
  lengthOf,
  type StagedBlob,
} from './blob-store.ts';
import { DirectorySync } from './directory-sync.ts';
import { FileCalls } from './file-calls.ts';

const WRITE_BYTES = 1024 * 1024;
const INCOMING = '.incoming';

const read = promisify(fs.read);
const writev = promisify(fs.writev);
const fstat = promisify(fs.fstat);
const datasync = promisify(fs.fdatasync);

const isMissing = (error: unknown) => /^ENO(ENT|TDIR)$/.test(Object(error).code);

function orNothing(error: unknown): undefined {
  if (!isMissing(error)) throw error;
}

export class DirectoryStore implements BlobStore {
  private readonly root: string;
  /** Directories whose own entries are known to be on disk. */
  private readonly durable = new Map<string, Promise<void>>();

  private readonly calls = new FileCalls();
  private readonly directories = new DirectorySync();

  constructor(root: string) {
    this.root = resolve(root);
    void this.calls.examine(this.root);
  }

  async put(key: string | (() => string), source: BlobSource): Promise<BlobEntry> {
    const { file, path, entry } = await this.place(key, source, datasync);
    this.calls.closeLater(file);
    await this.directories.sync(dirname(path));
    return entry;
  }

  async stage(key: string | (() => string), source: BlobSource): Promise<StagedBlob> {
    const { file, path, entry } = await this.place(key, source);
    const synced = datasync(file).finally(() => this.calls.closeLater(file));
    const durable = Promise.all([synced, this.directories.sync(dirname(path))]).then(
      () => {},
      async (error) => {
        await rm(path, { force: true });
        throw error;
      },
    );
    // The caller may be busy with something else when it fails.
    durable.catch(() => {});
    return { ...entry, durable };
  }

  async read(key: string, { start = 0, end = Infinity }: ByteRange = {}): Promise<Readable> {
    // Unlike a bare descriptor, a handle is closed even if its stream is forgotten.
    const file = await this.openBlob(key, open);
    if (end > start) return file.createReadStream({ start, end: end - 1, highWaterMark: 2 ** 20 });
    await file.close();
    return Readable.from([]);
  }

  async readBytes(key: string, { start = 0, end }: ByteRange = {}): Promise<Buffer> {
    const file = await this.openBlob(key, (path) => this.calls.open(path, 'r'));
    try {
      const bytes = Buffer.allocUnsafe(Math.max(0, (end ?? (await fstat(file)).size) - start));
      let length = 0;
      while (length < bytes.length) {
        const { bytesRead } = await read(
          file,
          bytes,
          length,
          bytes.length - length,
          start + length,
        );
        if (bytesRead === 0) break;
        length += bytesRead;
      }
      return bytes.subarray(0, length);
    } finally {
      this.calls.closeLater(file);
    }
  }

  async stat(key: string): Promise<BlobEntry | undefined> {
    const found = await stat(join(this.root, checkedKey(key))).catch(orNothing);
    return found?.isFile() ? { key, size: found.size, modifiedAt: found.mtime } : undefined;
  }

  async delete(key: string): Promise<void> {
    await rm(join(this.root, checkedKey(key)), { force: true });
  }

  list(prefix: string): AsyncIterable<BlobEntry> {
    return this.walk('', prefix);
  }

  async space() {
    const found = await statfs(this.root).catch(orNothing);
    return found && { free: found.bavail * found.bsize, size: found.blocks * found.bsize };
  }

  async reclaim(idleMs: number): Promise<number> {
    let removed = 0;
    for await (const entry of (await opendir(join(this.root, INCOMING)).catch(orNothing)) ?? []) {
      const path = join(this.root, INCOMING, entry.name);
      const found = await stat(path).catch(orNothing);
      if (!found || Date.now() - found.mtimeMs < idleMs) continue;
      await rm(path, { force: true });
      removed++;
    }
    return removed;
  }

  /** Writes a draft and gives it its name, so that no key ever shows part of a source. */
  private async place(
    key: string | (() => string),
    source: BlobSource,
    beforeRename?: (draft: number) => Promise<void>,
  ) {
    await this.ensureDirectory(join(this.root, INCOMING));
    const draft = join(this.root, INCOMING, randomUUID());
    const opening = this.calls.open(draft, 'wx', 0o640);
    // The source works on while one group of chunks is being written.
    let writing: Promise<unknown> = opening;
    try {
      let size = 0;
      writing.catch(() => {});
      for await (const chunks of gathered(source, WRITE_BYTES, true)) {
        await writing;
        writing = write(await opening, chunks);
        writing.catch(() => {});
        size += lengthOf(chunks);
      }
      const entry = { key: checkedKey(key), size, modifiedAt: new Date() };
      const path = join(this.root, entry.key);
      const [file] = await Promise.all([opening, writing, this.ensureDirectory(dirname(path))]);
      await beforeRename?.(file);
      await this.calls.rename(draft, path);
      return { file, path, entry };
    } catch (error) {
      this.durable.clear();
      await writing.catch(() => {});
      await opening.then(
        (file) => this.calls.closeLater(file),
        () => {},
      );
      await rm(draft, { force: true });
      throw error;
    }
  }

  private async *walk(directory: string, prefix: string): AsyncGenerator<BlobEntry> {
    for await (const entry of (await opendir(join(this.root, directory)).catch(orNothing)) ?? []) {
      const key = directory + entry.name;
      if (!/^[\w=-][\w.=-]*$/.test(entry.name)) continue;
      if (entry.isDirectory()) {
        if (prefix.startsWith(`${key}/`) || key.startsWith(prefix)) {
          yield* this.walk(`${key}/`, prefix);
        }
      } else if (key.startsWith(prefix)) {
        const found = await this.stat(key);
        if (found) yield found;
      }
    }
  }

  private openBlob<File>(key: string, opening: (path: string) => Promise<File>): Promise<File> {
    return opening(join(this.root, checkedKey(key))).catch((error) => {
      throw isMissing(error) ? new BlobNotFoundError(key, error) : error;
    });
  }

  /** A file survives power loss only if every directory above it does. */
  private ensureDirectory(path: string): Promise<void> {
    let made = this.durable.get(path);
    if (!made) {
      if (this.durable.size > 10_000) this.durable.clear();
      made = this.makeDirectory(path);
      made.catch(() => this.durable.delete(path));
      this.durable.set(path, made);
    }
    return made;
  }

  private async makeDirectory(path: string): Promise<void> {
    if (path !== this.root) await this.ensureDirectory(dirname(path));
    const created = await mkdir(path, { recursive: true });
    if (created && path === this.root) await this.calls.examine(path);
    // Another replica may have made it a moment ago, and not synced it yet.
    if (created || path !== this.root) await this.directories.sync(dirname(path));
  }
}

async function write(file: number, chunks: Uint8Array[]): Promise<void> {
  const { bytesWritten } = await writev(file, chunks);
  // A filling disk takes part of a write; writing the rest brings its error.
  if (bytesWritten < lengthOf(chunks))
    await write(file, [Buffer.concat(chunks).subarray(bytesWritten)]);
}
