import type { Readable } from 'node:stream';
import { OutageError } from '../outage.ts';

/** An empty chunk says that the source will be busy, so a store may write what it has meanwhile. */
export type BlobSource = Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** Offsets in bytes; `end` is exclusive. */
export interface ByteRange {
  start?: number;
  end?: number;
}

export interface BlobEntry {
  key: string;
  size: number;
  modifiedAt: Date;
}

export interface StagedBlob extends BlobEntry {
  /** Nothing may refer to the blob before this resolves. If it rejects, the blob is removed. */
  durable: Promise<void>;
}

/** Gantry writes nothing outside these folders, and leaves alone what it finds there. */
export const OWN_FOLDERS = [
  'images/',
  'exports/',
  'decisions/',
  'changes/',
  'hashes/',
  'rules/',
  'checks/',
];

/** Keys are segments joined by `/`, of letters, digits and `._=-`; none begins with a dot. */
export interface BlobStore {
  /**
   * Durable and whole when it resolves; nothing is left when it rejects. A key given as a function
   * is asked for as late as can be: not before the source has ended or given 8 MiB.
   */
  put(key: string | (() => string), source: BlobSource): Promise<BlobEntry>;
  /**
   * `put` for a key that was never used, which resolves once the blob can be read, so that other
   * work can overlap the wait for the disk. Power loss before `durable` may leave a short blob.
   */
  stage(key: string | (() => string), source: BlobSource): Promise<StagedBlob>;
  /** Rejects with BlobNotFoundError. The caller reads the stream to its end, or destroys it. */
  read(key: string, range?: ByteRange): Promise<Readable>;
  /** The same in one buffer, for what is known to be small. */
  readBytes(key: string, range?: ByteRange): Promise<Buffer>;
  stat(key: string): Promise<BlobEntry | undefined>;
  /** Deleting what is not there is no error. */
  delete(key: string): Promise<void>;
  /** Every blob whose key starts with the prefix, in no set order. */
  list(prefix: string): AsyncIterable<BlobEntry>;
  /** Removes what puts that a crash cut off have left, if untouched for this long. Counts them. */
  reclaim(idleMs: number): Promise<number>;
  /** In bytes. Undefined for a store that has no end, such as a bucket. */
  space(): Promise<{ free: number; size: number } | undefined>;
}

export class BlobNotFoundError extends Error {
  override name = 'BlobNotFoundError';

  constructor(key: string, cause?: unknown) {
    super(`the blob store has no ${key}`, { cause });
  }
}

/** Every failure of a store but a missing blob: it says nothing against what was to be stored. */
export class BlobStoreUnavailableError extends OutageError {
  override name = 'BlobStoreUnavailableError';
  /** As the file system gave it, such as ENOSPC. */
  readonly code: unknown;

  constructor(cause: unknown) {
    super('the blob store', cause);
    this.code = Object(cause).code;
  }
}

/** Errors that came from a caller's source or key, and only pass through a store. */
const callersErrors = new WeakSet<object>();

function callersError(error: unknown): unknown {
  callersErrors.add(Object(error));
  return error;
}

/** Throws what a store's caller is to see of an error. */
export function failed(error: unknown): never {
  const isKnown = error instanceof BlobNotFoundError || error instanceof BlobStoreUnavailableError;
  throw isKnown || callersErrors.has(Object(error)) ? error : new BlobStoreUnavailableError(error);
}

export function checkedKey(key: string | (() => string)): string {
  try {
    const text = typeof key === 'string' ? key : key();
    if (/^[\w=-][\w.=-]*(\/[\w=-][\w.=-]*)*$/.test(text)) return text;
    throw new Error(`${JSON.stringify(text)} is not a blob key`);
  } catch (error) {
    throw callersError(error);
  }
}

/** Gathers a source into groups of at least `size` bytes, without copying. The last may be less. */
export async function* gathered(
  source: BlobSource,
  size: number,
  cutAtEmpty = false,
): AsyncGenerator<Uint8Array[]> {
  let group: Uint8Array[] = [];
  let length = 0;
  try {
    for await (const chunk of source instanceof Uint8Array ? [source] : source) {
      group.push(chunk);
      length += chunk.length;
      if (length < size && !(cutAtEmpty && length > 0 && chunk.length === 0)) continue;
      yield group;
      group = [];
      length = 0;
    }
  } catch (error) {
    throw callersError(error);
  }
  if (length > 0) yield group;
}

export function lengthOf(chunks: readonly Uint8Array[]): number {
  return chunks.reduce((sum, chunk) => sum + chunk.length, 0);
}
