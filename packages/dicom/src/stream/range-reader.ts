import type { DicomObject } from '../data-set/dicom-object.ts';
import { type ByteRange, swapBytes } from '../data-set/element.ts';
import { DicomError } from '../errors.ts';
import { createInflater } from '../read/inflate.ts';
import { asBuffer } from '../read/read.ts';
import { encodingOf } from '../uids/transfer-syntaxes.ts';
import type { Part } from '../write/byte-plan.ts';
import type { ByteSource } from './byte-source.ts';

/** Where bulk values are: a source, and the object that was read from it. */
export interface BulkOrigin {
  readonly source: ByteSource;
  readonly object: Pick<DicomObject, 'transferSyntax' | 'dataSetOffset'>;
}

/** A shorter gap is read through, which is cheaper than another request. */
const MAX_GAP = 256 * 1024;

async function* inflated({ source, object }: BulkOrigin): AsyncGenerator<Uint8Array> {
  const { pipeline } = process.getBuiltinModule('node:stream');
  // The inflater's iterator reports any error of the pipeline.
  yield* pipeline(await source.read(object.dataSetOffset, source.size), createInflater(), () => {});
}

/** Serves ranges, mostly in ascending order, from as few reads of the source as it can. */
class RangeReader {
  readonly #origin: BulkOrigin;
  readonly #deflated: boolean;
  readonly #end: number;
  #chunks: AsyncIterator<Uint8Array> | undefined;
  #buffered: Buffer = Buffer.alloc(0);
  #position = 0;

  constructor(origin: BulkOrigin, end: number) {
    this.#origin = origin;
    this.#deflated = encodingOf(origin.object.transferSyntax).deflated;
    this.#end = end;
  }

  async *read({ offset, length }: ByteRange): AsyncGenerator<Buffer> {
    const gap = offset - this.#position;
    if (!this.#chunks || gap < 0 || (gap > MAX_GAP && !this.#deflated)) await this.#open(offset);
    const end = offset + length;
    while (this.#position < end) {
      if (this.#buffered.length === 0) this.#buffered = await this.#next();
      const wanted = this.#position >= offset;
      const piece = this.#buffered.subarray(0, (wanted ? end : offset) - this.#position);
      this.#buffered = this.#buffered.subarray(piece.length);
      this.#position += piece.length;
      if (wanted && piece.length > 0) yield piece;
    }
  }

  async close(): Promise<void> {
    await this.#chunks?.return?.();
  }

  async #open(offset: number): Promise<void> {
    await this.close();
    const origin = this.#origin;
    const chunks = this.#deflated ? inflated(origin) : await origin.source.read(offset, this.#end);
    this.#chunks = chunks[Symbol.asyncIterator]();
    this.#buffered = Buffer.alloc(0);
    this.#position = this.#deflated ? 0 : offset;
  }

  async #next(): Promise<Buffer> {
    const next = await this.#chunks?.next();
    if (next && !next.done) return asBuffer(next.value);
    throw new DicomError('truncated', 'the stored object ends early', { offset: this.#position });
  }
}

async function* swapped(chunks: AsyncIterable<Buffer>, wordSize: number): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = rest.length ? Buffer.concat([rest, chunk]) : chunk;
    const whole = bytes.length - (bytes.length % wordSize);
    rest = bytes.subarray(whole);
    if (whole) yield swapBytes(bytes.subarray(0, whole), wordSize);
  }
  if (rest.length) yield rest;
}

/** The bytes of a plan, with bulk values fetched as they are needed. */
export async function* streamParts(parts: readonly Part[], origin: BulkOrigin) {
  const end = parts.reduce(
    (last, part) => (Buffer.isBuffer(part) ? last : Math.max(last, part.offset + part.length)),
    0,
  );
  const reader = new RangeReader(origin, end);
  try {
    for (const part of parts) {
      if (Buffer.isBuffer(part)) yield part;
      else if (part.length === 0) continue;
      else yield* part.swap > 1 ? swapped(reader.read(part), part.swap) : reader.read(part);
    }
  } finally {
    await reader.close();
  }
}
