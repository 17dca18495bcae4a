/** Pixel data is damaged, or cannot be brought into the form that was asked for. */
export class PixelError extends Error {
  override name = 'PixelError';
}

/** How the samples of one frame lie in memory (PS3.3 C.7.6.3). Always little endian. */
export interface PixelLayout {
  rows: number;
  columns: number;
  samplesPerPixel: number;
  bitsAllocated: number;
  bitsStored: number;
  signed: boolean;
  /** Planar Configuration 1: one colour after the other. */
  planar: boolean;
  photometricInterpretation: string;
}

export interface NativeFrame {
  layout: PixelLayout;
  bytes: Uint8Array;
}

/** A frame is the unit of every codec, so it bounds their memory. */
const MAX_FRAME_BYTES = 512 * 1024 * 1024;

/** Whether two neighbouring pixels share their colour samples, when not compressed. */
export function isSubsampled(layout: PixelLayout): boolean {
  return layout.samplesPerPixel === 3 && layout.photometricInterpretation.endsWith('_422');
}

export function frameBits(layout: PixelLayout): number {
  const samples = isSubsampled(layout) ? 2 : layout.samplesPerPixel;
  return layout.rows * layout.columns * samples * layout.bitsAllocated;
}

export function frameLength(layout: PixelLayout): number {
  return Math.ceil(frameBits(layout) / 8);
}

export function checkFrameSize({ rows, columns, samplesPerPixel, bitsAllocated }: PixelLayout) {
  if ((rows * columns * samplesPerPixel * bitsAllocated) / 8 <= MAX_FRAME_BYTES) return;
  throw new PixelError(
    `a frame of ${columns}x${rows} pixels exceeds the limit of ${MAX_FRAME_BYTES / 2 ** 20} MiB`,
  );
}

export type Samples = Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array;

/** The bytes as integers. They are copied only when they are not aligned. */
export function samplesOf(bytes: Uint8Array, bitsAllocated: number, signed = false): Samples {
  const size = bitsAllocated / 8;
  const { buffer, byteOffset } = bytes.byteOffset % size ? new Uint8Array(bytes) : bytes;
  const count = Math.floor(bytes.length / size);
  switch (bitsAllocated) {
    case 8:
      return signed ? new Int8Array(buffer, byteOffset, count) : bytes;
    case 16:
      return signed
        ? new Int16Array(buffer, byteOffset, count)
        : new Uint16Array(buffer, byteOffset, count);
    case 32:
      return signed
        ? new Int32Array(buffer, byteOffset, count)
        : new Uint32Array(buffer, byteOffset, count);
    default:
      throw new PixelError(`Bits Allocated is ${bitsAllocated}: expected 8, 16 or 32`);
  }
}

export function bytesOf(samples: ArrayBufferView): Uint8Array {
  return new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
}
