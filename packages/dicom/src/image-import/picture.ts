/** One frame, ready to become Pixel Data. */
export interface Picture {
  rows: number;
  columns: number;
  samplesPerPixel: 1 | 3;
  bitsStored: 8 | 12 | 16;
  photometricInterpretation: 'MONOCHROME2' | 'RGB' | 'YBR_FULL_422';
  /** Set for a JPEG, whose `bytes` are its code stream. Otherwise they are little endian pixels. */
  jpegProcess?: 'baseline' | 'extended' | 'progressive';
  /** Vertical and horizontal size of a pixel, when they differ. */
  aspectRatio?: [number, number];
  bytes: Uint8Array;
}

/** The input is not an image that can be imported, or the attributes do not suffice. */
export class ImageImportError extends Error {}

const MAX_PIXELS = 2 ** 28;

export function checkSize(columns: number, rows: number): void {
  if (Math.min(columns, rows) < 1 || Math.max(columns, rows) > 0xffff) {
    throw new ImageImportError(`the image is ${columns} x ${rows}: each side must be 1 to 65535`);
  }
}

/** For formats that are decoded in memory. */
export function checkDecodedSize(columns: number, rows: number): void {
  checkSize(columns, rows);
  if (columns * rows > MAX_PIXELS) {
    throw new ImageImportError(`the image has more than ${MAX_PIXELS} pixels`);
  }
}
