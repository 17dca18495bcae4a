import { DicomScanner, Tag } from '@gantry/dicom';
import type { IngestRequest } from '../archive.ts';

export type Unwrapped = Pick<IngestRequest, 'transferSyntaxUid' | 'dataSet' | 'named'>;

/** Reads a file's meta information, and hands on the rest as it comes. */
export async function unwrapFile(chunks: AsyncIterator<Buffer>): Promise<Unwrapped> {
  const scanner = new DicomScanner({ format: 'file', stopAfter: 0 });
  const head: Buffer[] = [];
  while (!scanner.partial) {
    const next = await chunks.next();
    if (next.done) break;
    head.push(next.value);
    await scanner.write(next.value);
  }
  const { meta, transferSyntax, dataSetOffset } = scanner.partial ?? (await scanner.end());
  async function* dataSet() {
    yield Buffer.concat(head).subarray(dataSetOffset);
    for (let next = await chunks.next(); !next.done; next = await chunks.next()) yield next.value;
  }
  return {
    transferSyntaxUid: transferSyntax,
    dataSet: dataSet(),
    named: {
      sopClassUid: meta?.string(Tag.MediaStorageSOPClassUID)?.slice(0, 64),
      sopInstanceUid: meta?.string(Tag.MediaStorageSOPInstanceUID)?.slice(0, 64),
    },
  };
}
