import { type DecodedPng, decode } from 'fast-png';
import { checkDecodedSize, ImageImportError, type Picture } from './picture.ts';

const SIGNATURE = '89504e470d0a1a0a';
const HEADER_BYTES = 33;

function decodePng(bytes: Buffer): DecodedPng {
  if (bytes.toString('hex', 0, 8) !== SIGNATURE || bytes.length < HEADER_BYTES) {
    throw new ImageImportError('this is not a PNG file');
  }
  checkDecodedSize(bytes.readUInt32BE(16), bytes.readUInt32BE(20));
  if (bytes.readUInt8(24) < 8 && bytes[28] === 1) {
    throw new ImageImportError('an interlaced PNG needs 8 or 16 bits: save it without interlacing');
  }
  try {
    return decode(bytes, { checkCrc: true });
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : cause;
    throw new ImageImportError(`the PNG is damaged: ${reason}`, { cause });
  }
}

function sampleAt({ data, depth, width, channels }: DecodedPng, pixel: number, channel: number) {
  if (depth >= 8) return data[pixel * channels + channel] ?? 0;
  const bit = (pixel % width) * depth;
  const rowStart = Math.floor(pixel / width) * Math.ceil((width * depth) / 8);
  return ((data[rowStart + (bit >> 3)] ?? 0) >> (8 - depth - (bit & 7))) & (2 ** depth - 1);
}

/** Reads a PNG as grey or RGB. Transparent pixels are laid over white, as a page shows them. */
export function readPng(input: Uint8Array): Picture {
  const png = decodePng(Buffer.from(input.buffer, input.byteOffset, input.length));
  const { width: columns, height: rows, channels, depth } = png;
  // A true colour image may suggest a palette that its pixels do not use.
  const palette = channels === 1 ? png.palette : undefined;
  const grey = palette ? palette.every(([r, g, b]) => r === g && g === b) : channels <= 2;
  const samplesPerPixel = grey ? 1 : 3;
  const bitsStored = depth === 16 ? 16 : 8;
  const white = 2 ** bitsStored - 1;
  const scale = palette ? 1 : white / (2 ** depth - 1);
  const pixels = Buffer.alloc((rows * columns * samplesPerPixel * bitsStored) / 8);
  for (let pixel = 0, at = 0; pixel < rows * columns; pixel++) {
    const entry = palette?.[sampleAt(png, pixel, 0)];
    if (palette && !entry) throw new ImageImportError('the PNG uses a colour outside its palette');
    const alpha = channels % 2 === 0 ? sampleAt(png, pixel, channels - 1) : (entry?.[3] ?? white);
    for (let channel = 0; channel < samplesPerPixel; channel++) {
      const value = (entry?.[channel] ?? sampleAt(png, pixel, channel)) * scale;
      const shown = Math.round((value * alpha) / white) + white - alpha;
      at = pixels.writeUIntLE(shown, at, bitsStored / 8);
    }
  }
  const photometricInterpretation = grey ? 'MONOCHROME2' : 'RGB';
  return { rows, columns, samplesPerPixel, bitsStored, photometricInterpretation, bytes: pixels };
}
