import fc from 'fast-check';
import { encode } from 'fast-png';
import { describe, expect, it } from 'vitest';
import { DataSet, SopClass, Tag, TransferSyntax } from '../index.ts';
import { hex } from '../testing/arbitraries.ts';
import { ImageImportError, importImage, readBmp, readJpeg, readPng } from './index.ts';

const EXIF = 'ffe1 0008 457869660000';
const JFIF = 'ffe0 0010 4a46494600 0101 01 0048 0048 0000';
const COMMENT = 'fffe 0004 6869';
const FRAME = 'ffc0 000b 08 0002 0003 01 011100';
const SCAN = 'ffda 0008 01 0100 003f00 12 ff00 34 ffd0 56';
const jpeg = (...segments) => hex(`ffd8 ${segments.join(' ')} ffd9`);
const photo = jpeg(JFIF, EXIF, COMMENT, FRAME, SCAN);

function bmp(columns, rows, rgb, topDown) {
  const stride = Math.ceil((columns * 3) / 4) * 4;
  const file = Buffer.alloc(54 + stride * rows);
  file.write('BM');
  const fields = { 10: 54, 14: 40, 18: columns, 22: topDown ? -rows : rows, 26: 0x180001 };
  for (const [at, value] of Object.entries(fields)) file.writeInt32LE(value, Number(at));
  for (let pixel = 0; pixel < rows * columns; pixel++) {
    const y = Math.floor(pixel / columns);
    file.set(
      rgb.slice(3 * pixel, 3 * pixel + 3).reverse(),
      54 + stride * (topDown ? y : rows - 1 - y) + 3 * (pixel % columns),
    );
  }
  return file;
}

describe('reading pictures', () => {
  it('strips application segments from a JPEG and leaves its scan alone', () => {
    expect(readJpeg(Buffer.concat([photo, hex('0102')]))).toMatchObject({
      rows: 2,
      columns: 3,
      bytes: jpeg(COMMENT, FRAME, SCAN),
    });
    expect(readJpeg(photo, { keepApplicationSegments: true, removeComments: true }).bytes).toEqual(
      jpeg(EXIF, FRAME, SCAN),
    );
  });

  it('calls a pixel wide when there are more dots down than across', () => {
    const stretched = jpeg(JFIF.replace('0048 0048', '0048 0090'), FRAME, SCAN);
    expect(readJpeg(stretched).aspectRatio).toEqual([72, 144]);
  });

  it.each([
    [photo.subarray(0, -2), {}, /cut short/],
    [jpeg(FRAME.replace('c0', 'c3'), SCAN), {}, /lossless/],
    [jpeg(FRAME.replace('c0', 'c2'), SCAN), { refuseProgressive: true }, /progressive/],
    [jpeg(FRAME.replace('c0', 'c1'), SCAN), { refuseExtended: true }, /extended/],
    [jpeg(FRAME, SCAN), { requireJfif: true }, /no JFIF/],
    [jpeg(FRAME.replace('0003 01', '0003 04'), SCAN), {}, /4 components/],
  ])('refuses JPEG %# with the cause', (bytes, options, message) => {
    expect(() => readJpeg(bytes, options)).toThrow(message);
  });

  it('reads the pixels of any RGB bitmap and PNG', () => {
    const side = fc.integer({ min: 1, max: 5 });
    fc.assert(
      fc.property(
        side,
        side,
        fc.uint8Array({ minLength: 75, maxLength: 75 }),
        fc.boolean(),
        (width, height, random, topDown) => {
          const data = random.slice(0, width * height * 3);
          expect(readBmp(bmp(width, height, data, topDown)).bytes).toEqual(Buffer.from(data));
          expect(readPng(encode({ width, height, data, channels: 3 })).bytes).toEqual(
            Buffer.from(data),
          );
        },
      ),
      { numRuns: 40 },
    );
  });

  it('lays a transparent PNG over white', () => {
    const png = encode({ width: 2, height: 1, channels: 2, data: Uint8Array.of(10, 255, 10, 0) });
    expect([...readPng(png).bytes]).toEqual([10, 255]);
  });

  it.each([
    ['JPEG', readJpeg, photo],
    ['BMP', readBmp, bmp(2, 2, new Uint8Array(12), false)],
    ['PNG', readPng, encode({ width: 2, height: 2, channels: 1, data: new Uint8Array(4) })],
  ])('meets a damaged %s only with its own error', (_, read, sound) => {
    const place = fc.nat(sound.length);
    fc.assert(
      fc.property(
        place,
        fc.nat(255),
        fc.oneof(place, fc.constant(sound.length)),
        (at, byte, length) => {
          const damaged = Buffer.from(sound).fill(byte, at, Math.min(at + 1, sound.length));
          try {
            read(damaged.subarray(0, length));
          } catch (error) {
            expect(error).toBeInstanceOf(ImageImportError);
          }
        },
      ),
      { numRuns: 300 },
    );
  });
});

describe('making an image', () => {
  it('keeps the identity in the attributes, and replaces what they say of pixels', () => {
    const given = DataSet.of({
      SOPClassUID: SopClass.VLPhotographicImageStorage,
      SOPInstanceUID: '1.2',
      PatientID: 'ID1',
      Rows: 99,
      NumberOfFrames: 7,
    });
    const { dataSet, transferSyntax } = importImage([readJpeg(photo)], given);
    expect(transferSyntax).toBe(TransferSyntax.JPEGBaseline8Bit);
    const tags = [Tag.SOPInstanceUID, Tag.PatientID, Tag.Modality, Tag.Rows, Tag.NumberOfFrames];
    expect(tags.map((tag) => dataSet.string(tag))).toEqual(['1.2', 'ID1', 'XC', '2', undefined]);
  });

  it('names the attributes that cannot be invented', () => {
    expect(() => importImage([readJpeg(photo)], undefined, { target: 'ophthalmic' })).toThrow(
      /ImageLaterality, .*AcquisitionDeviceTypeCodeSequence$/,
    );
  });

  it('refuses frames that differ, and several frames in a class for one', () => {
    const frames = [readJpeg(photo), readJpeg(jpeg(FRAME.replace('0002', '0004'), SCAN))];
    expect(() => importImage(frames, undefined, { target: 'multiFrameSecondaryCapture' })).toThrow(
      /frame 2 differs .* rows/,
    );
    expect(() => importImage(frames)).toThrow(/only one frame/);
  });
});
