import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { ByteSource } from '@gantry/dicom';
import type { BlobStore } from '@gantry/runtime';
import { BlobNotFoundError } from '@gantry/runtime';
import type { Damage, KeptFile } from './kept-file.ts';

/** One read serves the header and the pixels of an image of this size. */
export const WHOLE_READ_BYTES = 2 ** 20;

/**
 * A file's data set, from its first byte. No range of it is given out before the whole has matched
 * its hash. `fail` makes the error for a file that does not.
 */
export class CheckedSource implements ByteSource {
  readonly size: number;
  #bytes: Promise<Buffer> | undefined;
  #checked: Promise<void> | undefined;

  constructor(
    private readonly blobs: BlobStore,
    private readonly file: KeptFile,
    private readonly fail: (damage: Damage) => Promise<never>,
    isChecked = false,
  ) {
    this.size = file.size - file.dataSetOffset;
    if (isChecked) this.#checked = Promise.resolve();
  }

  async *read(start: number, end: number): AsyncGenerator<Buffer> {
    if (this.size <= WHOLE_READ_BYTES) {
      this.#bytes ??= this.#readAtOnce();
      yield (await this.#bytes).subarray(start, end);
    } else {
      await this.check();
      yield* this.#range(start, Math.min(end, this.size));
    }
  }

  /** All of it in one pass, of which the last chunk comes only if the hash matches. */
  async *readAll(): AsyncGenerator<Buffer> {
    if (this.size <= WHOLE_READ_BYTES) return yield* this.read(0, this.size);
    const hash = createHash('sha256');
    const held: Buffer[] = [];
    for await (const chunk of this.#range(0, this.size)) {
      hash.update(chunk);
      yield* held.splice(0, 1, chunk);
    }
    if (!hash.digest().equals(this.file.sha256)) await this.fail('damaged');
    yield* held;
  }

  check(): Promise<void> {
    this.#checked ??= finished(Readable.from(this.readAll()).resume());
    return this.#checked;
  }

  async #readAtOnce(): Promise<Buffer> {
    const { blobKey, dataSetOffset: start, size: end, sha256 } = this.file;
    const bytes = await this.blobs.readBytes(blobKey, { start, end }).catch(this.#orMissing);
    return createHash('sha256').update(bytes).digest().equals(sha256)
      ? bytes
      : this.fail('damaged');
  }

  async *#range(start: number, end: number): AsyncGenerator<Buffer> {
    const { blobKey, dataSetOffset } = this.file;
    const range = { start: dataSetOffset + start, end: dataSetOffset + end };
    const chunks: AsyncIterable<Buffer> = await this.blobs
      .read(blobKey, range)
      .catch(this.#orMissing);
    let position = start;
    for await (const chunk of chunks) {
      position += chunk.length;
      yield chunk;
    }
    if (position < end) await this.fail('damaged');
  }

  readonly #orMissing = (error: unknown): Promise<never> =>
    error instanceof BlobNotFoundError ? this.fail('missing') : Promise.reject(error);
}
