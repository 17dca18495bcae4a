import type { DicomObject } from '../data-set/dicom-object.ts';
import type { BulkElement, ByteRange, DataElement } from '../data-set/element.ts';
import { Tag } from '../dictionary/tags.ts';
import { vrInfo } from '../dictionary/vr.ts';
import type { ByteSource } from '../stream/byte-source.ts';
import { collectBytes, streamBulk } from '../stream/rewrite.ts';
import { encodingOf } from '../uids/transfer-syntaxes.ts';
import { frameCount, isEncapsulated, layoutOf, pixelElement } from './attributes.ts';
import { FRAGMENT_HEAD_LENGTH, frameStarts } from './fragments.ts';
import { checkFrameSize, frameBits, frameLength, PixelError, type PixelLayout } from './layout.ts';
import { hasDoubtfulWordOrder, isHighWordFirst, swapWords } from './word-order.ts';

type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

export interface Frames {
  layout: PixelLayout;
  /** A video is one stream, whatever its Number of Frames. */
  count: number;
  float: boolean;
  /** The transfer syntax of the frames, if they are compressed. */
  compression: string | undefined;
  /** One frame, counted from 0, as it is stored; native samples are little endian. */
  stream(index: number): Chunks;
}

/** A value as pieces: a native one is one piece, an encapsulated one a table and fragments. */
interface Pieces {
  lengths: number[];
  read(ranges: (ByteRange & { piece: number })[]): Chunks;
}

function inMemory(buffers: readonly Buffer[]): Pieces {
  return {
    lengths: buffers.map((buffer) => buffer.length),
    read: (ranges) =>
      ranges.flatMap(
        ({ piece, offset, length }) => buffers[piece]?.subarray(offset, offset + length) ?? [],
      ),
  };
}

function inSource(object: DicomObject, source: ByteSource, element: BulkElement): Pieces {
  const stored = element.fragments ?? [element];
  return {
    lengths: stored.map((range) => range.length),
    read(ranges) {
      const absolute = ranges.map(({ piece, offset, length }) => ({
        offset: (stored[piece]?.offset ?? 0) + offset,
        length,
      }));
      return streamBulk(object, source, element, absolute);
    },
  };
}

function piecesOf(element: DataElement, object: DicomObject, source?: ByteSource): Pieces {
  if (element.kind === 'value') return inMemory([element.bytes]);
  if (element.kind === 'fragments') return inMemory(element.fragments);
  if (element.kind === 'bulk' && source) return inSource(object, source, element);
  throw new PixelError('the pixel data cannot be read');
}

async function encapsulatedFrames({ lengths: all, read }: Pieces, count: number) {
  const [tableLength = 0, ...lengths] = all;
  const fragments = lengths.map((length, index) => ({ piece: index + 1, offset: 0, length }));
  async function heads() {
    const ranges = fragments
      .filter(({ length }) => length > 0)
      .map((range) => ({ ...range, length: Math.min(range.length, FRAGMENT_HEAD_LENGTH) }));
    const bytes = await collectBytes(read(ranges));
    let at = 0;
    return ranges.map(({ length }) => {
      at += length;
      return bytes.subarray(at - length, at);
    });
  }
  const needsTable = count > 1 && lengths.length > count;
  const offsetTable = await collectBytes(
    read(needsTable ? [{ piece: 0, offset: 0, length: tableLength }] : []),
  );
  const starts = await frameStarts({ offsetTable, lengths, heads }, count);
  return (index: number) => read(fragments.slice(starts[index], starts[index + 1]));
}

/** Single-bit frames follow each other without padding (PS3.5 8.1.1). */
function shiftedDown(bytes: Buffer, skippedBits: number, bits: number): Buffer {
  const frame = Buffer.alloc(Math.ceil(bits / 8));
  for (let at = 0, from = skippedBits >> 3; at < frame.length; at++, from++) {
    frame[at] = ((bytes[from] ?? 0) | ((bytes[from + 1] ?? 0) << 8)) >> (skippedBits & 7);
  }
  if (bits % 8) frame[frame.length - 1] = (frame.at(-1) ?? 0) & ((1 << (bits % 8)) - 1);
  return frame;
}

function nativeFrames(pieces: Pieces, layout: PixelLayout, count: number, wordSize: number) {
  const bits = frameBits(layout);
  const [available = 0] = pieces.lengths;
  const needed = Math.ceil((bits * count) / 8);
  if (available < needed) {
    throw new PixelError(`the pixel data has ${available} bytes, but its frames need ${needed}`);
  }
  return (index: number) => nativeFrame(pieces, layout, wordSize, index);
}

async function* nativeFrame(pieces: Pieces, layout: PixelLayout, wordSize: number, index: number) {
  const bits = frameBits(layout);
  const wordBits = wordSize * 8;
  const offset = Math.floor((index * bits) / wordBits) * wordSize;
  if (bits % wordBits === 0) {
    yield* pieces.read([{ piece: 0, offset, length: frameLength(layout) }]);
    return;
  }
  // Whole words are read, as those of a big-endian source are swapped.
  checkFrameSize(layout);
  const end = Math.min(
    Math.ceil(((index + 1) * bits) / wordBits) * wordSize,
    pieces.lengths[0] ?? 0,
  );
  const words = await collectBytes(pieces.read([{ piece: 0, offset, length: end - offset }]));
  yield shiftedDown(words, index * bits - offset * 8, bits);
}

async function lowWordFirst(stream: Frames['stream'], layout: PixelLayout, count: number) {
  checkFrameSize(layout);
  if (!isHighWordFirst(await collectBytes(stream(count >> 1)))) return stream;
  return async function* (index: number) {
    yield swapWords(await collectBytes(stream(index)));
  };
}

/** Finds the frames of an image. `source` holds the pixel data, if it was not read into memory. */
export async function locateFrames(object: DicomObject, source?: ByteSource): Promise<Frames> {
  const { dataSet, transferSyntax } = object;
  const element = pixelElement(dataSet);
  if (!element) throw new PixelError('the object has no pixel data');
  const layout = layoutOf(dataSet);
  const pieces = piecesOf(element, object, source);
  const float = element.tag !== Tag.PixelData;
  if (!isEncapsulated(element)) {
    const count = frameCount(dataSet);
    const stored = nativeFrames(pieces, layout, count, vrInfo[element.vr].wordSize);
    const stream = hasDoubtfulWordOrder(object)
      ? await lowWordFirst(stored, layout, count)
      : stored;
    return { layout, count, float, compression: undefined, stream };
  }
  const count = encodingOf(transferSyntax).video ? 1 : frameCount(dataSet);
  const stream = await encapsulatedFrames(pieces, count);
  return { layout, count, float, compression: transferSyntax, stream };
}
