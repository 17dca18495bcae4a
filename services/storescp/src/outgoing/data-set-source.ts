import type { ByteSource } from '@gantry/dicom';
import type { BlobStore } from '@gantry/runtime';
import type { StoredObject } from './stored-object.ts';

export type StoredFile = Pick<
  StoredObject,
  'blobKey' | 'dataSetOffset' | 'size' | 'transferSyntaxUid'
>;

/** One read serves the header and the pixels of an image of this size. */
const WHOLE_READ_BYTES = 2 ** 20;

/** The stored data set, from its first byte. Reading fails if the file has been cut short. */
export class DataSetSource implements ByteSource {
  readonly size: number;
  readonly #blobs: BlobStore;
  readonly #file: StoredFile;
  #whole: Promise<Buffer> | undefined;

  constructor(blobs: BlobStore, file: StoredFile) {
    this.size = file.size - file.dataSetOffset;
    this.#blobs = blobs;
    this.#file = file;
  }

  async *read(start: number, end: number): AsyncGenerator<Buffer> {
    const { blobKey, dataSetOffset, size } = this.#file;
    if (this.size <= WHOLE_READ_BYTES) {
      this.#whole ??= this.#blobs.readBytes(blobKey, { start: dataSetOffset, end: size });
      const bytes = await this.#whole;
      if (bytes.length < this.size) throw this.#cutShort();
      yield bytes.subarray(start, end);
      return;
    }
    const range = { start: dataSetOffset + start, end: Math.min(dataSetOffset + end, size) };
    const chunks: AsyncIterable<Buffer> = await this.#blobs.read(blobKey, range);
    let position = range.start;
    for await (const chunk of chunks) {
      position += chunk.length;
      yield chunk;
    }
    if (position < range.end) throw this.#cutShort();
  }

  #cutShort(): Error {
    return new Error(`the stored file ${this.#file.blobKey} is shorter than the index says`);
  }
}
