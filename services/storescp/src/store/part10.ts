import { DicomScanner, Tag } from '@gantry/dicom';
import type { IngestRequest } from './request.ts';

export type Unwrapped = Pick<IngestRequest, 'transferSyntaxUid' | 'dataSet' | 'named'>;

async function* rest(first: Buffer, chunks: AsyncIterator<Buffer>): AsyncGenerator<Buffer> {
  yield first;
  for (let next = await chunks.next(); !next.done; next = await chunks.next()) yield next.value;
}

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
  return {
    transferSyntaxUid: transferSyntax,
    dataSet: rest(Buffer.concat(head).subarray(dataSetOffset), chunks),
    named: {
      sopClassUid: meta?.string(Tag.MediaStorageSOPClassUID)?.slice(0, 64),
      sopInstanceUid: meta?.string(Tag.MediaStorageSOPInstanceUID)?.slice(0, 64),
    },
  };
}
