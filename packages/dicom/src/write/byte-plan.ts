import type { ByteRange } from '../data-set/element.ts';

/** Bytes that are still in the source. Words of `swap` bytes are reversed on the way. */
export interface SourcePart extends ByteRange {
  readonly swap: number;
}

export type Part = Buffer | SourcePart;

const BLOCK_SIZE = 4000;
const MAX_COPIED = 2048;

/** Output as a list of parts, so that large values are referred to and never copied. */
export class BytePlan {
  readonly #parts: Part[] = [];
  #block = Buffer.allocUnsafe(BLOCK_SIZE);
  #flushed = 0;
  #used = 0;
  #length: number;

  /** `start` is the number of bytes that go before the plan's. */
  constructor(start = 0) {
    this.#length = start;
  }

  get length(): number {
    return this.#length;
  }

  uint16(value: number, bigEndian = false): void {
    const at = this.#reserve(2);
    if (bigEndian) this.#block.writeUInt16BE(value, at);
    else this.#block.writeUInt16LE(value, at);
  }

  uint32(value: number, bigEndian = false): void {
    const at = this.#reserve(4);
    if (bigEndian) this.#block.writeUInt32BE(value, at);
    else this.#block.writeUInt32LE(value, at);
  }

  tag(tag: number, bigEndian = false): void {
    this.uint16(tag >>> 16, bigEndian);
    this.uint16(tag & 0xffff, bigEndian);
  }

  vr(vr: string): void {
    this.uint16(vr.charCodeAt(0) * 256 + vr.charCodeAt(1), true);
  }

  /** Leaves room for a 32-bit length, and returns the function that fills it in. */
  laterUint32(bigEndian = false): (value: number) => void {
    const at = this.#reserve(4);
    const block = this.#block;
    return (value) => (bigEndian ? block.writeUInt32BE(value, at) : block.writeUInt32LE(value, at));
  }

  add(part: Part): void {
    if (part.length === 0) return;
    if (Buffer.isBuffer(part) && part.length <= MAX_COPIED) {
      const at = this.#reserve(part.length);
      this.#block.set(part, at);
      return;
    }
    this.#flush();
    this.#parts.push(part);
    this.#length += part.length;
  }

  finish(): Part[] {
    this.#flush();
    return this.#parts;
  }

  #reserve(count: number): number {
    if (this.#used + count > BLOCK_SIZE) {
      this.#flush();
      this.#block = Buffer.allocUnsafe(BLOCK_SIZE);
      this.#flushed = 0;
      this.#used = 0;
    }
    this.#used += count;
    this.#length += count;
    return this.#used - count;
  }

  #flush(): void {
    if (this.#used === this.#flushed) return;
    this.#parts.push(this.#block.subarray(this.#flushed, this.#used));
    this.#flushed = this.#used;
  }
}
