// PS3.5 Annex G: each byte plane of a frame is one PackBits segment, most significant first.
import { type NativeFrame, PixelError, type PixelLayout } from '../layout.ts';

const HEADER_LENGTH = 64;
const MAX_SEGMENTS = 15;
const MAX_RUN = 128;

/** Where a segment's bytes lie in the native frame. */
interface Plane {
  start: number;
  stride: number;
}

function planesOf(layout: PixelLayout, leastSignificantFirst = false): Plane[] {
  const size = layout.bitsAllocated / 8;
  if (!Number.isInteger(size)) {
    throw new PixelError(`RLE needs whole bytes, but Bits Allocated is ${layout.bitsAllocated}`);
  }
  const count = size * layout.samplesPerPixel;
  if (count > MAX_SEGMENTS) {
    throw new PixelError(`RLE holds ${MAX_SEGMENTS} bytes for each pixel, not ${count}`);
  }
  const sampleDistance = layout.planar ? layout.rows * layout.columns * size : size;
  return Array.from({ length: count }, (_, segment) => ({
    start:
      Math.floor(segment / size) * sampleDistance +
      (leastSignificantFirst ? segment % size : size - 1 - (segment % size)),
    stride: layout.planar ? size : count,
  }));
}

/** Runs never cross a row (G.3.1). Returns the offset after the row. */
function packRow(row: Uint8Array, output: Uint8Array, offset: number): number {
  let at = offset;
  for (let column = 0; column < row.length; ) {
    const limit = Math.min(row.length, column + MAX_RUN);
    let end = column + 1;
    while (end < limit && row[end] === row[column]) end++;
    if (end - column > 1) {
      output[at++] = 257 - (end - column);
      output[at++] = row[column] ?? 0;
    } else {
      while (end < limit && !(row[end] === row[end + 1] && row[end] === row[end + 2])) end++;
      output[at++] = end - column - 1;
      output.set(row.subarray(column, end), at);
      at += end - column;
    }
    column = end;
  }
  return at;
}

export function encodeRle({ layout, bytes }: NativeFrame): Uint8Array {
  const planes = planesOf(layout);
  const { rows, columns } = layout;
  const longestRow = columns + Math.ceil(columns / MAX_RUN) + 1;
  const output = new Uint8Array(HEADER_LENGTH + planes.length * (rows * longestRow + 1));
  const header = new DataView(output.buffer);
  const row = new Uint8Array(columns);
  header.setUint32(0, planes.length, true);
  let at = HEADER_LENGTH;
  planes.forEach(({ start, stride }, segment) => {
    header.setUint32(4 + segment * 4, at, true);
    for (let line = 0, source = start; line < rows; line++) {
      for (let column = 0; column < columns; column++, source += stride) {
        row[column] = bytes[source] ?? 0;
      }
      at = packRow(row, output, at);
    }
    at += at % 2;
  });
  return output.slice(0, at);
}

/** Returns how many of the wanted bytes the segment held. */
function unpack(segment: Uint8Array, output: Uint8Array, plane: Plane, wanted: number): number {
  let written = 0;
  let target = plane.start;
  for (let at = 0; at + 1 < segment.length && written < wanted; ) {
    const control = segment[at++] ?? 0;
    if (control === 128) continue;
    const literal = control < 128;
    const length = literal ? Math.min(control + 1, segment.length - at) : 257 - control;
    const count = Math.min(length, wanted - written);
    for (let index = 0; index < count; index++, target += plane.stride) {
      output[target] = segment[literal ? at + index : at] ?? 0;
    }
    at += literal ? length : 1;
    written += count;
  }
  return written;
}

export function decodeRle(
  encoded: Uint8Array,
  layout: PixelLayout,
  leastSignificantFirst = false,
): Uint8Array {
  const planes = planesOf(layout, leastSignificantFirst);
  if (encoded.length < HEADER_LENGTH) {
    throw new PixelError(`an RLE frame of ${encoded.length} bytes is shorter than its header`);
  }
  const header = new DataView(encoded.buffer, encoded.byteOffset, HEADER_LENGTH);
  const segments = header.getUint32(0, true);
  if (segments !== planes.length) {
    throw new PixelError(`the RLE frame has ${segments} segments: expected ${planes.length}`);
  }
  const pixels = layout.rows * layout.columns;
  const output = new Uint8Array(pixels * segments);
  planes.forEach((plane, index) => {
    const start = header.getUint32(4 + index * 4, true);
    const end = index + 1 < segments ? header.getUint32(8 + index * 4, true) : encoded.length;
    const segment = start < HEADER_LENGTH ? new Uint8Array() : encoded.subarray(start, end);
    const found = unpack(segment, output, plane, pixels);
    if (found < pixels) {
      throw new PixelError(`RLE segment ${index + 1} holds ${found} of its ${pixels} bytes`);
    }
  });
  return output;
}
