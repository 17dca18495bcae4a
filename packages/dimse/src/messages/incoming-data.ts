import { Status, StatusError } from '../status.ts';
import type { Valve } from '../wire/valve.ts';

const HIGH_WATER = 1024 * 1024;
/** Counted for each chunk, so that a flood of tiny fragments pauses the socket too. */
const CHUNK_OVERHEAD = 256;

/**
 * A data set as it arrives, in views of the socket's own buffers. The socket is paused while a
 * megabyte lies unread. Read it once; it throws if the association ends before the last byte.
 */
export class IncomingData implements AsyncIterable<Buffer> {
  /** The bytes received so far. */
  length = 0;
  /** Resolves when no more will come, whether or not the data set is whole. */
  readonly finished: Promise<void>;
  readonly #valve: Valve;
  readonly #maxBufferedBytes: number;
  #chunks: Buffer[] = [];
  #queued = 0;
  #state: 'open' | 'complete' | Error = 'open';
  #discarding = false;
  #wake: (() => void) | undefined;
  #finish = () => {};

  constructor(valve: Valve, maxBufferedBytes: number) {
    this.#valve = valve;
    this.#maxBufferedBytes = maxBufferedBytes;
    this.finished = new Promise((resolve) => {
      this.#finish = resolve;
    });
  }

  /** Yields all that has arrived since the last batch, ready for `writev`. */
  async *batches(): AsyncGenerator<Buffer[]> {
    while (!this.#discarding) {
      if (this.#state instanceof Error) throw this.#state;
      if (this.#chunks.length > 0) yield this.#take();
      else if (this.#state === 'complete') return;
      else {
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
      }
    }
    throw new Error('The data set was discarded before it was read to its end');
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    for await (const batch of this.batches()) yield* batch;
  }

  /** The whole data set, for queries and attribute lists. */
  async bytes(maxBytes = this.#maxBufferedBytes): Promise<Buffer> {
    const parts: Buffer[] = [];
    for await (const batch of this.batches()) {
      if (this.length > maxBytes) {
        throw new StatusError(
          Status.OutOfResources,
          `Data set exceeds the limit of ${maxBytes} bytes`,
        );
      }
      parts.push(Buffer.concat(batch));
    }
    return parts.length === 1 && parts[0] ? parts[0] : Buffer.concat(parts);
  }

  /** Drops what is unread and whatever is still to come. */
  discard(): void {
    this.#discarding = true;
    this.#take();
    this.#wake?.();
  }

  push(bytes: Buffer, last: boolean): void {
    this.length += bytes.length;
    if (!this.#discarding && bytes.length > 0) {
      this.#chunks.push(bytes);
      this.#queued += bytes.length + CHUNK_OVERHEAD;
    }
    if (last) {
      this.#valve.release(this);
      this.#close('complete');
    } else if (this.#queued > HIGH_WATER) this.#valve.hold(this);
    this.#wake?.();
  }

  fail(error: Error): void {
    if (this.#state !== 'open') return;
    this.#close(error);
    this.#wake?.();
  }

  #close(state: 'complete' | Error): void {
    this.#state = state;
    this.#finish();
  }

  #take(): Buffer[] {
    const chunks = this.#chunks;
    this.#chunks = [];
    this.#queued = 0;
    this.#valve.release(this);
    return chunks;
  }
}
