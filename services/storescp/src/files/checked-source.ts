import { createHash } from 'node:crypto';
import type { ByteSource } from '@gantry/dicom';
import type { BlobStore } from '@gantry/runtime';
import { BlobNotFoundError } from '@gantry/runtime';
import { Checksum } from './checksum.ts';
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
  #checked: Promise<unknown> | undefined;

  constructor(
    private readonly blobs: BlobStore,
    private readonly file: KeptFile,
    private readonly fail: (damage: Damage) => Promise<never>,
    isChecked = false,
  ) {
    this.size = file.size - file.dataSetOffset;
    if (isChecked) this.#checked = Promise.resolve();
  }

  /** Undefined for a file that is too large to be read at once. */
  whole(): Promise<Buffer> | undefined {
    if (this.size <= WHOLE_READ_BYTES) this.#bytes ??= this.#readAtOnce();
    return this.#bytes;
  }

  async *read(start: number, end: number): AsyncGenerator<Buffer> {
    const whole = this.whole();
    if (whole) {
      yield (await whole).subarray(start, end);
    } else {
      await this.check();
      yield* this.#range(start, Math.min(end, this.size));
    }
  }

  /** All of it in one pass, of which the last chunk comes only if the hash matches. */
  async *readAll(): AsyncGenerator<Buffer> {
    if (this.size <= WHOLE_READ_BYTES) return yield* this.read(0, this.size);
    const { hash, expected } = this.#verifier();
    const held: Buffer[] = [];
    for await (const chunk of this.#range(0, this.size)) {
      hash.update(chunk);
      yield* held.splice(0, 1, chunk);
    }
    if (!hash.digest().equals(expected)) await this.fail('damaged');
    yield* held;
  }

  check(): Promise<unknown> {
    this.#checked ??= this.whole() ?? drain(this.readAll());
    return this.#checked;
  }

  async #readAtOnce(): Promise<Buffer> {
    const { blobKey, dataSetOffset: start, size: end } = this.file;
    const bytes = await this.blobs.readBytes(blobKey, { start, end }).catch(this.#orMissing);
    const { hash, expected } = this.#verifier();
    return hash.update(bytes).digest().equals(expected) ? bytes : this.fail('damaged');
  }

  #verifier() {
    const { checksum, sha256 } = this.file;
    return checksum
      ? { hash: new Checksum(checksum), expected: checksum }
      : { hash: createHash('sha256'), expected: sha256 };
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

async function drain(chunks: AsyncIterator<Buffer>): Promise<void> {
  while (!(await chunks.next()).done);
}
