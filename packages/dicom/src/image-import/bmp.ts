import { checkDecodedSize, ImageImportError, type Picture } from './picture.ts';

const FILE_HEADER_BYTES = 14;
const INFO_HEADER_BYTES = 40;

/** Colours are 0xRRGGBB. */
type ColourAt = (row: Buffer, column: number) => number;

function readPalette(bytes: Buffer, depth: number): number[] {
  const start = FILE_HEADER_BYTES + bytes.readUInt32LE(14);
  const length = Math.min(bytes.readUInt32LE(46) || 2 ** depth, 2 ** depth);
  if (start + 4 * length > bytes.length) throw new ImageImportError('the BMP ends in its palette');
  return Array.from({ length }, (_, index) => bytes.readUIntLE(start + 4 * index, 3));
}

function indexed(palette: number[], depth: number): ColourAt {
  return (row, column) => {
    const bit = column * depth;
    const index = (row.readUInt8(bit >> 3) >> (8 - depth - (bit & 7))) & (2 ** depth - 1);
    const colour = palette[index];
    if (colour === undefined) throw new ImageImportError(`the BMP's palette has no entry ${index}`);
    return colour;
  };
}

function direct(depth: number): ColourAt {
  if (depth > 16) return (row, column) => row.readUIntLE((column * depth) / 8, 3);
  return (row, column) => {
    const word = row.readUInt16LE(column * 2);
    return ((word & 0x7c00) << 9) | ((word & 0x03e0) << 6) | ((word & 0x001f) << 3);
  };
}

/** Reads an uncompressed Windows bitmap as RGB, or as grey when its palette is all grey. */
export function readBmp(input: Uint8Array): Picture {
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.length);
  if (bytes.toString('latin1', 0, 2) !== 'BM') throw new ImageImportError('this is not a BMP file');
  const complete = bytes.length >= FILE_HEADER_BYTES + INFO_HEADER_BYTES;
  if (!complete || bytes.readUInt32LE(14) < INFO_HEADER_BYTES) {
    throw new ImageImportError('the BMP has no Windows info header');
  }
  const [start, columns, height] = [
    bytes.readUInt32LE(10),
    bytes.readInt32LE(18),
    bytes.readInt32LE(22),
  ];
  const [rows, depth] = [Math.abs(height), bytes.readUInt16LE(28)];
  checkDecodedSize(columns, rows);
  if (bytes.readUInt32LE(30) !== 0) {
    throw new ImageImportError('the BMP uses run lengths or bit fields: save it uncompressed');
  }
  if (![1, 4, 8, 16, 24, 32].includes(depth)) {
    throw new ImageImportError(`a BMP of ${depth} bits a pixel cannot be imported`);
  }
  const stride = Math.ceil((columns * depth) / 32) * 4;
  if (start + stride * rows > bytes.length) throw new ImageImportError('the BMP is cut short');
  const palette = depth <= 8 ? readPalette(bytes, depth) : undefined;
  const colourAt = palette ? indexed(palette, depth) : direct(depth);
  const grey = palette?.every((colour) => colour === (colour & 0xff) * 0x010101);
  const samplesPerPixel = grey ? 1 : 3;
  const pixels = Buffer.alloc(rows * columns * samplesPerPixel);
  for (let y = 0, at = 0; y < rows; y++) {
    const row = bytes.subarray(start + stride * (height < 0 ? y : rows - 1 - y));
    for (let x = 0; x < columns; x++) {
      at = pixels.writeUIntBE(colourAt(row, x) & (grey ? 0xff : 0xffffff), at, samplesPerPixel);
    }
  }
  const photometricInterpretation = grey ? 'MONOCHROME2' : 'RGB';
  return {
    rows,
    columns,
    samplesPerPixel,
    bitsStored: 8,
    photometricInterpretation,
    bytes: pixels,
  };
}
