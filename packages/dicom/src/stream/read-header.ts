import type { DicomObject } from '../data-set/dicom-object.ts';
import type { ScanOptions } from '../read/options.ts';
import type { ByteSource } from './byte-source.ts';
import { DicomScanner } from './scanner.ts';

const FIRST_READ = 32 * 1024;
const LARGEST_READ = 4 * 2 ** 20;

/** Reads a stored object but for its bulk values, which it locates and seeks past. */
export async function readHeader(source: ByteSource, options?: ScanOptions): Promise<DicomObject> {
  const scanner = new DicomScanner(options);
  let position = 0;
  let readSize = FIRST_READ;
  while (position < source.size && !scanner.stopped) {
    const end = Math.min(position + readSize, source.size);
    const start = position;
    for await (const chunk of await source.read(start, end)) {
      position += chunk.length;
      await scanner.write(chunk);
    }
    if (position < end) break;
    const skipped = Math.min(scanner.skippable, source.size - position);
    scanner.skip(skipped);
    position += skipped;
    // Long headers and short fragments are worth large reads; long fragments are not.
    readSize = skipped > LARGEST_READ / 4 ? FIRST_READ : Math.min(readSize * 4, LARGEST_READ);
  }
  return scanner.end();
}
