import { createHash } from 'node:crypto';
import { type DicomObject, DicomScanner, type ScanOptions } from '@gantry/dicom';

/**
 * Parses and hashes a data set on its way into a file. A class, as V8 keeps whatever a generator
 * function that is made for each image refers to until the next full collection.
 */
export class Inspection {
  readonly scanner: DicomScanner;
  readonly #hash = createHash('sha256');

  constructor(options: ScanOptions) {
    this.scanner = new DicomScanner({ ...options, format: 'dataSet' });
  }

  /** The file's bytes. `accept` runs before they end, so if it throws there will be no file. */
  async *file(
    fileHeader: Buffer,
    dataSet: AsyncIterable<Buffer> | Iterable<Buffer>,
    accept?: (object: DicomObject) => void,
  ): AsyncGenerator<Buffer> {
    yield fileHeader;
    for await (const chunk of dataSet) {
      await this.scanner.write(chunk);
      this.#hash.update(chunk);
      yield chunk;
    }
    const object = await this.scanner.end();
    accept?.(object);
  }

  sha256(): Buffer {
    return this.#hash.digest();
  }
}
