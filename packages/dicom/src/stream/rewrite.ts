import type { DataSet } from '../data-set/data-set.ts';
import type { DicomObject } from '../data-set/dicom-object.ts';
import type { BulkElement, ByteRange } from '../data-set/element.ts';
import { vrInfo } from '../dictionary/vr.ts';
import { zlib } from '../read/inflate.ts';
import { DEFAULT_CHARACTER_SET } from '../text/character-set.ts';
import type { WriteOptions } from '../write/options.ts';
import { planObject } from '../write/write.ts';
import type { ByteSource } from './byte-source.ts';
import { streamParts } from './range-reader.ts';

export interface DicomStream extends AsyncIterable<Buffer> {
  readonly transferSyntax: string;
  /** The number of bytes to come; unknown for a deflated syntax. */
  readonly length: number | undefined;
}

async function* deflate(chunks: AsyncIterable<Buffer>, level?: number): AsyncGenerator<Buffer> {
  const { pipeline } = process.getBuiltinModule('node:stream');
  let length = 0;
  // The deflater's iterator reports any error of the pipeline.
  for await (const chunk of pipeline(chunks, zlib().createDeflateRaw({ level }), () => {})) {
    length += chunk.length;
    yield chunk;
  }
  if (length % 2) yield Buffer.alloc(1);
}

// Not a closure: V8 keeps what a generator function closes over until a full garbage collection.
async function* headed(header: Buffer, body: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  if (header.length > 0) yield header;
  yield* body;
}

/**
 * Sends out an object that `readHeader` or a scanner read from `source`, with whatever has since
 * been changed in its data set. Bulk values pass through in chunks. Each iteration starts anew.
 */
export function streamDicom(
  object: DicomObject,
  source: ByteSource,
  options: WriteOptions = {},
): DicomStream {
  const { syntax, header, parts } = planObject(object, options);
  const length = parts.reduce((sum, part) => sum + part.length, header.length);
  return {
    transferSyntax: syntax.uid,
    length: syntax.deflated ? undefined : length,
    [Symbol.asyncIterator]() {
      const body = streamParts(parts, { object, source });
      return headed(header, syntax.deflated ? deflate(body, options.compressionLevel) : body);
    },
  };
}

/** A bulk value in little endian, or the given ranges of it, such as fragments or one frame. */
export function streamBulk(
  object: DicomObject,
  source: ByteSource,
  element: BulkElement,
  ranges: readonly ByteRange[] = [element],
): AsyncGenerator<Buffer> {
  const swap = element.bigEndian ? vrInfo[element.vr].wordSize : 1;
  const parts = ranges.map(({ offset, length }) => ({ offset, length, swap }));
  return streamParts(parts, { object, source });
}

export async function collectBytes(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): Promise<Buffer> {
  const all = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all);
}

/** A copy of the data set with every bulk value in memory. */
export async function loadBulk(object: DicomObject, source: ByteSource): Promise<DataSet> {
  const dataSet = object.dataSet.clone();
  for (const [element, owner] of [...dataSet.walk()]) {
    if (element.kind !== 'bulk') continue;
    const { tag, vr, offset } = element;
    const bytes = await collectBytes(streamBulk(object, source, element));
    const fragments = element.fragments?.map((range) =>
      bytes.subarray(range.offset - offset, range.offset - offset + range.length),
    );
    if (fragments) owner.put({ kind: 'fragments', tag, vr, offset, fragments });
    else owner.put({ kind: 'value', tag, vr, offset, bytes, characterSet: DEFAULT_CHARACTER_SET });
  }
  return dataSet;
}
