const START = 0x0b;
const END = 0x1c;
const CR = 0x0d;
const LF = 0x0a;

const DEFAULT_MAX_FRAME_BYTES = 32 * 1024 * 1024;
/** What is kept of a frame that is refused, so that it can be answered and inspected. */
const KEPT_BYTES = 64 * 1024;

export interface Frame {
  bytes: Buffer;
  /**
   * `oversized`: only its start is here. `unframed`: bytes outside any frame. `interrupted`: a
   * new frame began before this one ended.
   */
  fault?: 'oversized' | 'unframed' | 'interrupted';
}

/** One buffer, so that the frame leaves in one write. */
export function frame(payload: Buffer): Buffer {
  return Buffer.concat([Buffer.of(START), payload, Buffer.of(END, CR)]);
}

/** Finds MLLP frames in a byte stream, however it is cut. Holds at most one frame. */
export class FrameReader {
  private state: 'between' | 'inside' | 'ending' = 'between';
  private chunks: Buffer[] = [];
  private length = 0;
  /** The present frame has been reported as a fault; the rest of it is dropped. */
  private dropping = false;

  constructor(private readonly maxBytes: () => number = () => DEFAULT_MAX_FRAME_BYTES) {}

  /** No part of a frame is waiting for its rest. */
  get idle(): boolean {
    return this.state === 'between';
  }

  *push(chunk: Buffer): Generator<Frame> {
    let rest = chunk;
    while (rest.length > 0) {
      if (this.state === 'between') rest = yield* this.seekStart(rest);
      else if (this.state === 'inside') rest = yield* this.seekEnd(rest);
      else if (rest[0] === CR || rest[0] === LF || rest[0] === END || rest[0] === START) {
        const complete = !this.dropping;
        const bytes = this.take();
        this.state = 'between';
        if (complete) yield { bytes };
      } else {
        this.state = 'inside';
        yield* this.append(Buffer.of(END));
      }
    }
  }

  private *seekStart(chunk: Buffer): Generator<Frame, Buffer> {
    const start = chunk.indexOf(START);
    const outside = start < 0 ? chunk : chunk.subarray(0, start);
    // NULs, line ends, a doubled trailer and a byte-order mark are filler.
    const isFiller = (byte: number) => byte <= 0x20 || [0xef, 0xbb, 0xbf].includes(byte);
    if (!this.dropping && !outside.every(isFiller)) {
      this.dropping = true;
      yield { bytes: outside.subarray(0, KEPT_BYTES), fault: 'unframed' };
    }
    if (start < 0) {
      if (outside.includes(END)) this.dropping = false;
      return Buffer.alloc(0);
    }
    this.take();
    this.state = 'inside';
    return chunk.subarray(start + 1);
  }

  private *seekEnd(chunk: Buffer): Generator<Frame, Buffer> {
    if (this.length === 0 && !this.dropping && chunk[0] === START) return chunk.subarray(1);
    const end = chunk.indexOf(END);
    yield* this.append(end < 0 ? chunk : chunk.subarray(0, end));
    if (end < 0) return Buffer.alloc(0);
    this.state = 'ending';
    if (!this.dropping) yield* this.dropInterrupted();
    return chunk.subarray(end + 1);
  }

  /** A sender that gives up on a frame and starts over must not have its torso applied. */
  private *dropInterrupted(): Generator<Frame> {
    const bytes = this.take();
    const restart = Math.max(0, bytes.lastIndexOf('\vMSH'));
    const torso = bytes.subarray(0, restart);
    if (torso.some((byte) => byte > 0x20))
      yield { bytes: torso.subarray(0, KEPT_BYTES), fault: 'interrupted' };
    this.chunks = [restart > 0 ? bytes.subarray(restart + 1) : bytes];
    this.length = bytes.length - restart;
  }

  private *append(bytes: Buffer): Generator<Frame> {
    if (this.dropping || bytes.length === 0) return;
    this.chunks.push(bytes);
    this.length += bytes.length;
    if (this.length <= this.maxBytes()) return;
    const start = Buffer.concat(this.chunks, Math.min(this.length, KEPT_BYTES));
    this.chunks = [];
    this.dropping = true;
    yield { bytes: start, fault: 'oversized' };
  }

  private take(): Buffer {
    const [only] = this.chunks;
    const bytes = only && this.chunks.length === 1 ? only : Buffer.concat(this.chunks);
    this.chunks = [];
    this.length = 0;
    this.dropping = false;
    return bytes;
  }
}
