// PS3.5 A.4: a frame is one fragment or several, and the offset table may be empty.
import { beginsFrame } from './codecs/codestream.ts';
import { PixelError } from './layout.ts';

const ITEM_HEADER_LENGTH = 8;
const RLE_HEADER_LENGTH = 64;
export const FRAGMENT_HEAD_LENGTH = 8;

export interface FragmentList {
  offsetTable: Buffer;
  lengths: readonly number[];
  /** The first bytes of each fragment that is not empty. Asked for only as a last resort. */
  heads(): Promise<Buffer[]>;
}

function byOffsetTable({ offsetTable, lengths }: FragmentList, count: number) {
  if (offsetTable.length !== count * 4) return undefined;
  const starts: number[] = [];
  let offset = 0;
  lengths.forEach((length, index) => {
    const wanted = starts.length < count && offsetTable.readUInt32LE(starts.length * 4);
    if (offset === wanted) starts.push(index);
    offset += ITEM_HEADER_LENGTH + length;
  });
  return starts.length === count ? starts : undefined;
}

function beginsRleFrame(head: Buffer): boolean {
  if (head.length < FRAGMENT_HEAD_LENGTH) return false;
  return head.readUInt32LE(0) < 16 && head.readUInt32LE(4) === RLE_HEADER_LENGTH;
}

/** The index of each frame's first fragment. */
export async function frameStarts(fragments: FragmentList, count: number): Promise<number[]> {
  const filled = fragments.lengths.flatMap((length, index) => (length > 0 ? [index] : []));
  if (filled.length === count) return filled;
  if (filled.length > count) {
    const listed = count === 1 ? [0] : byOffsetTable(fragments, count);
    if (listed) return listed;
    const heads = await fragments.heads();
    const begins = heads[0] && beginsRleFrame(heads[0]) ? beginsRleFrame : beginsFrame;
    const marked = heads.map(begins);
    const found = filled.filter((_, position) => marked[position]);
    if (found.length === count) return found;
  }
  throw new PixelError(`${count} frames cannot be found in ${filled.length} fragments`);
}

export interface FragmentOptions {
  /** In bytes. By default a frame is one fragment. */
  fragmentSize?: number;
  /** Default: true. */
  offsetTable?: boolean;
}

export function evenLength(bytes: Uint8Array): Buffer {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return buffer.length % 2 ? Buffer.concat([buffer, Buffer.alloc(1)]) : buffer;
}

/** The Basic Offset Table and the fragments of these frames. */
export function encapsulate(frames: readonly Uint8Array[], options: FragmentOptions): Buffer[] {
  const fragments: Buffer[] = [];
  const offsets: number[] = [];
  let offset = 0;
  for (const frame of frames.map(evenLength)) {
    offsets.push(offset);
    const size = options.fragmentSize || frame.length;
    for (let at = 0; at < frame.length; at += size) {
      const fragment = frame.subarray(at, at + size);
      fragments.push(fragment);
      offset += ITEM_HEADER_LENGTH + fragment.length;
    }
  }
  const listed = options.offsetTable === false || offset >= 2 ** 32 ? [] : offsets;
  return [Buffer.from(Uint32Array.from(listed).buffer), ...fragments];
}
