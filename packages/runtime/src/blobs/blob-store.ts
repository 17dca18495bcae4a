import type { Readable } from 'node:stream';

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
}

export class BlobNotFoundError extends Error {
  override name = 'BlobNotFoundError';

  constructor(key: string, cause?: unknown) {
    super(`the blob store has no ${key}`, { cause });
  }
}

export function checkedKey(key: string | (() => string)): string {
  const text = typeof key === 'string' ? key : key();
  if (!/^[\w=-][\w.=-]*(\/[\w=-][\w.=-]*)*$/.test(text)) {
    throw new Error(`${JSON.stringify(text)} is not a blob key`);
  }
  return text;
}

/** Gathers a source into groups of at least `size` bytes, without copying. The last may be less. */
export async function* gathered(
  source: BlobSource,
  size: number,
  cutAtEmpty = false,
): AsyncGenerator<Uint8Array[]> {
  let group: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of source instanceof Uint8Array ? [source] : source) {
    group.push(chunk);
    length += chunk.length;
    if (length < size && !(cutAtEmpty && length > 0 && chunk.length === 0)) continue;
    yield group;
    group = [];
    length = 0;
  }
  if (length > 0) yield group;
}

export function lengthOf(chunks: readonly Uint8Array[]): number {
  return chunks.reduce((sum, chunk) => sum + chunk.length, 0);
}
