import type { Transform } from 'node:stream';
import type { DicomObject } from '../data-set/dicom-object.ts';
import { DicomError } from '../errors.ts';
import { createInflater, inflatedLimit, inflatedTooLarge, inflateError } from '../read/inflate.ts';
import { DEFAULT_BULK_THRESHOLD, type ScanOptions } from '../read/options.ts';
import { type Prologue, readPrologue } from '../read/prologue.ts';
import { PushParser } from '../read/push-parser.ts';
import { asBuffer } from '../read/read.ts';
import { encodingOf } from '../uids/transfer-syntaxes.ts';

interface Reading {
  readonly object: DicomObject;
  readonly parser: PushParser;
  readonly inflating?: { readonly stream: Transform; readonly closed: Promise<void> };
}

/**
 * Checks an object to its end as its chunks arrive, and keeps all but its bulk values. Chunks are
 * not copied, so the caller must not reuse their memory. Await each `write` before the next.
 */
export class DicomScanner {
  readonly #options: ScanOptions;
  #head: Buffer = Buffer.alloc(0);
  #reading: Reading | undefined;
  #received = 0;
  #inflated = 0;
  #failure: unknown;

  constructor(options: ScanOptions = {}) {
    this.#options = options;
  }

  /** What has been read so far. */
  get partial(): DicomObject | undefined {
    return this.#reading?.object;
  }

  /** Whether `stopAfter` has been reached. */
  get stopped(): boolean {
    return this.#reading?.parser.stopped ?? false;
  }

  /** How many of the next bytes a caller that can seek may pass to `skip` unread. */
  get skippable(): number {
    return this.#reading && !this.#reading.inflating ? this.#reading.parser.skippable : 0;
  }

  skip(count: number): void {
    this.#received += count;
    this.#reading?.parser.skip(count);
  }

  async write(chunk: Uint8Array): Promise<void> {
    this.#received += chunk.length;
    let bytes = asBuffer(chunk);
    try {
      if (this.#failure) throw this.#failure;
      if (!this.#reading) {
        this.#head = this.#head.length ? Buffer.concat([this.#head, bytes]) : bytes;
        const prologue = readPrologue(this.#head, this.#options, false);
        if (!prologue) return;
        this.#reading = this.#begin(prologue);
        bytes = this.#head.subarray(prologue.dataSetOffset);
      }
      if (this.#reading.inflating) await this.#inflate(this.#reading.inflating, bytes);
      else this.#reading.parser.push(bytes);
    } catch (error) {
      throw this.#fail(error);
    }
  }

  /** Fails if the object is not whole. */
  async end(): Promise<DicomObject> {
    if (!this.#reading) {
      const prologue = readPrologue(this.#head, this.#options, true);
      const rest = this.#head.subarray(prologue.dataSetOffset);
      this.#reading = this.#begin(prologue);
      this.#received -= rest.length;
      await this.write(rest);
    }
    const { inflating, parser, object } = this.#reading;
    try {
      if (parser.stopped) inflating?.stream.destroy();
      else inflating?.stream.end();
      if (inflating) await inflating.closed;
      if (this.#failure) throw this.#failure;
      parser.end();
      return object;
    } catch (error) {
      throw this.#fail(error);
    }
  }

  #begin(prologue: Prologue): Reading {
    const options = this.#options;
    const syntax = encodingOf(prologue.transferSyntax);
    const offset = syntax.deflated ? 0 : prologue.dataSetOffset;
    const threshold = options.bulkThreshold ?? DEFAULT_BULK_THRESHOLD;
    const parser = new PushParser(syntax, offset, options, threshold);
    const object = { ...prologue, dataSet: parser.dataSet };
    if (!syntax.deflated) return { object, parser };
    const stream = createInflater(options);
    stream.on('error', (cause) => this.#fail(inflateError(cause, this.#received, options)));
    stream.on('data', (bytes: Buffer) => {
      try {
        this.#inflated += bytes.length;
        if (this.#inflated > inflatedLimit(options)) throw inflatedTooLarge(options);
        parser.push(bytes);
      } catch (error) {
        this.#fail(error);
      }
    });
    const closed = new Promise<void>((resolve) => stream.once('close', resolve));
    return { object, parser, inflating: { stream, closed } };
  }

  async #inflate({ stream }: { stream: Transform }, bytes: Buffer): Promise<void> {
    if (stream.destroyed || stream.readableEnded) return;
    await new Promise<void>((resolve) => {
      const done = () => {
        stream.off('close', done);
        resolve();
      };
      stream.once('close', done);
      stream.write(bytes, (error) => error || done());
    });
    if (this.#failure) throw this.#failure;
  }

  #fail(error: unknown): unknown {
    this.#failure ??= error;
    if (this.#failure instanceof DicomError) this.#failure.partial = this.partial;
    this.#reading?.inflating?.stream.destroy();
    return this.#failure;
  }
}

/** Scans a whole stream. */
export async function scanDicom(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  options?: ScanOptions,
): Promise<DicomObject> {
  const scanner = new DicomScanner(options);
  for await (const chunk of chunks) {
    await scanner.write(chunk);
    if (scanner.stopped) break;
  }
  return scanner.end();
}
