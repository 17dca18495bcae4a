import { createHash } from 'node:crypto';
import type { DataSet, DicomObject, ScanOptions } from '@gantry/dicom';
import { DicomScanner } from '@gantry/dicom';
import type { BlobStore } from '@gantry/runtime';
import { WHOLE_READ_BYTES } from './checked-source.ts';
import { Checksum } from './checksum.ts';
import { keepHash } from './hashes.ts';
import type { KeptFile } from './kept-file.ts';

export interface NewFile {
  fileHeader: Buffer;
  dataSet: AsyncIterable<Buffer> | Iterable<Buffer>;
  scan: ScanOptions & { transferSyntax: string };
  /** Asked as late as the store allows, with what is known by then. */
  key(header: DataSet | undefined, sha256: Buffer | undefined): string;
  /** Runs before the file exists. If it throws, there will be none. */
  accept?(object: DicomObject): void;
}

/** Streams a data set into a new file, parsing and hashing it on the way. */
export async function writeFile(
  blobs: BlobStore,
  { fileHeader, dataSet, scan, key, accept }: NewFile,
) {
  const inspection = new Inspection(scan);
  const blob = await blobs.stage(
    () => key(inspection.scanner.partial?.dataSet, inspection.sha256),
    inspection.file(fileHeader, dataSet, accept),
  );
  const { sha256, checksum, small } = inspection;
  if (!sha256) throw new Error('the blob store took a file without reading it to its end');
  const file: KeptFile = {
    ...{ blobKey: blob.key, size: blob.size, dataSetOffset: fileHeader.length },
    ...{ transferSyntaxUid: scan.transferSyntax, sha256, receivedSha256: sha256, checksum },
  };
  await keepHash(blobs, file);
  return { file, object: await inspection.scanner.end(), small, durable: blob.durable };
}

/**
 * Parses and hashes a data set on its way into a file. A class, as V8 keeps whatever a generator
 * function that is made for each image refers to until the next full collection.
 */
class Inspection {
  readonly scanner: DicomScanner;
  /** Once the data set has ended. */
  sha256: Buffer | undefined;
  checksum: Buffer | undefined;
  /** The whole data set, if it is small. */
  small: Buffer[] | undefined;
  readonly #hash = createHash('sha256');
  readonly #checksum = new Checksum();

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
    const group: Buffer[] = [];
    let [length, inspected] = [0, 0];
    for await (const chunk of dataSet) {
      yield chunk;
      group.push(chunk);
      length += chunk.length;
      if (length - inspected <= WHOLE_READ_BYTES) continue;
      await this.#inspect(group.splice(0));
      inspected = length;
    }
    // The store writes these while they are inspected.
    yield Buffer.alloc(0);
    await this.#inspect(group);
    const object = await this.scanner.end();
    accept?.(object);
    this.sha256 = this.#hash.digest();
    this.checksum = this.#checksum.digest();
    if (inspected === 0) this.small = group;
  }

  async #inspect(chunks: Buffer[]): Promise<void> {
    for (const chunk of chunks) {
      await this.scanner.write(chunk);
      this.#hash.update(chunk);
      this.#checksum.update(chunk);
    }
  }
}
