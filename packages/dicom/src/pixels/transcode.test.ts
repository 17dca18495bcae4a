import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  bufferSource,
  collectBytes,
  DataSet,
  readDicom,
  readHeader,
  Tag,
  TransferSyntax,
  writeDicom,
} from '../index.ts';
import { locateFrames, transcode, transcodeStream } from './index.ts';

const { ExplicitVRLittleEndian: NATIVE, RLELossless, JPEGLosslessSV1 } = TransferSyntax;
const lossless = [
  RLELossless,
  JPEGLosslessSV1,
  TransferSyntax.JPEGLSLossless,
  TransferSyntax.JPEG2000Lossless,
];

function image(attributes = {}) {
  return DataSet.of({
    SOPClassUID: '1.2.3',
    SOPInstanceUID: '1.2.3.4',
    Rows: 2,
    Columns: 2,
    SamplesPerPixel: 1,
    PhotometricInterpretation: 'MONOCHROME2',
    BitsAllocated: 8,
    BitsStored: 8,
    PixelRepresentation: 0,
    ...attributes,
  });
}

/** The frames, read both from memory and from a stored file. */
async function framesOf(dataSet, transferSyntax) {
  const file = writeDicom({ dataSet, transferSyntax });
  const source = bufferSource(file);
  const results = [];
  for (const frames of [
    await locateFrames(readDicom(file)),
    await locateFrames(await readHeader(source), source),
  ]) {
    const all = Array.from({ length: frames.count }, (_, index) =>
      collectBytes(frames.stream(index)),
    );
    results.push((await Promise.all(all)).map((frame) => frame.toString('hex')));
  }
  expect(results[1]).toEqual(results[0]);
  return results[0];
}

function encapsulated(NumberOfFrames, ...fragments) {
  const buffers = fragments.map((hex) => Buffer.from(hex, 'hex'));
  return image({ NumberOfFrames }).setFragments(Tag.PixelData, buffers);
}

describe('locating frames', () => {
  it('follows the offset table', async () => {
    const dataSet = encapsulated(2, '0000000014000000', '0101', '0202', '0303');
    expect(await framesOf(dataSet, JPEGLosslessSV1)).toEqual(['01010202', '0303']);
  });

  it('finds frames of several fragments without a table, and ignores an empty last one', async () => {
    const dataSet = encapsulated(2, '', 'ffd8ffc3', 'ffd9', 'ffd8ffc4', '0102', 'ffd9', '');
    expect(await framesOf(dataSet, JPEGLosslessSV1)).toEqual(['ffd8ffc3ffd9', 'ffd8ffc40102ffd9']);
  });

  it('says so when the frames are not there', async () => {
    await expect(framesOf(encapsulated(3, '', '0101', '0202'), RLELossless)).rejects.toThrow(
      '3 frames cannot be found in 2 fragments',
    );
    const short = image({ NumberOfFrames: 2, PixelData: Buffer.alloc(6) });
    await expect(framesOf(short, NATIVE)).rejects.toThrow('has 6 bytes, but its frames need 8');
  });

  it('cuts floating-point pixels into frames', async () => {
    const dataSet = image({ Rows: 1, Columns: 1, BitsAllocated: 32, NumberOfFrames: 2 });
    dataSet.set(Tag.FloatPixelData, [1, -2]);
    expect(await framesOf(dataSet, NATIVE)).toEqual(['0000803f', '000000c0']);
  });

  it('moves each single-bit frame to the start of a byte', async () => {
    const bits = { Rows: 1, Columns: 3, BitsAllocated: 1, BitsStored: 1, NumberOfFrames: 3 };
    const dataSet = image({ ...bits, PixelData: Buffer.of(0b11_010_101, 0b1) });
    expect(await framesOf(dataSet, NATIVE)).toEqual(['05', '02', '07']);
  });

  it('reads frames of odd length from big-endian words', async () => {
    const dataSet = image({
      Rows: 1,
      Columns: 3,
      NumberOfFrames: 2,
      PixelData: Buffer.of(1, 2, 3, 4, 5, 6),
    });
    expect(await framesOf(dataSet, TransferSyntax.ExplicitVRBigEndian)).toEqual([
      '010203',
      '040506',
    ]);
  });
});

describe('32-bit samples in big endian', () => {
  it.each(['10000100 00410100 00700100', '01001000 01000041 01000070'])(
    'are found in either word order: %s',
    async (words) => {
      const PixelData = Buffer.from(words.replaceAll(' ', ''), 'hex');
      const dataSet = image({ Rows: 1, Columns: 3, BitsAllocated: 32, PixelData });
      expect(await framesOf(dataSet, TransferSyntax.ExplicitVRBigEndian)).toEqual([
        '100001000041010000700100',
      ]);
    },
  );
});

describe('transcoding', () => {
  const shapes = fc.record({
    Rows: fc.integer({ min: 2, max: 40 }),
    Columns: fc.integer({ min: 2, max: 40 }),
    NumberOfFrames: fc.integer({ min: 1, max: 3 }),
    kind: fc.constantFrom(
      {},
      { BitsAllocated: 16, BitsStored: 12 },
      { BitsAllocated: 16, BitsStored: 12, PixelRepresentation: 1 },
      { SamplesPerPixel: 3, PhotometricInterpretation: 'RGB', PlanarConfiguration: 0 },
    ),
  });

  it.each(lossless)('returns every bit through %s, however it is fragmented', async (syntax) => {
    const fragments = fc.record({
      fragmentSize: fc.constantFrom(0, 100),
      offsetTable: fc.boolean(),
    });
    await fc.assert(
      fc.asyncProperty(
        shapes,
        fc.uint8Array({ minLength: 1 }),
        fragments,
        async ({ kind, ...size }, fill, options) => {
          const bytes = ((kind.BitsAllocated ?? 8) / 8) * (kind.SamplesPerPixel ?? 1);
          const PixelData = Buffer.alloc(
            size.Rows * size.Columns * size.NumberOfFrames * bytes,
            fill,
          );
          const original = image({ ...size, ...kind, PixelData });
          const compressed = await transcode(original, NATIVE, syntax, {
            ...options,
            verify: true,
          });
          const restored = await transcode(compressed, syntax, NATIVE);
          expect(restored.bytes(Tag.PixelData).equals(original.bytes(Tag.PixelData))).toBe(true);
          expect(restored.string(Tag.PhotometricInterpretation)).toBe(
            original.string(Tag.PhotometricInterpretation),
          );
        },
      ),
      { numRuns: 20 },
    );
  });

  it('streams a stored object with its icon, and the text that follows its pixels', async () => {
    const pixels = { PixelData: Buffer.of(1, 2, 3, 4) };
    const original = image({ SpecificCharacterSet: 'ISO_IR 100', ...pixels });
    original.set(0x7fe10010, 'GRÜN', 'LO');
    const compressed = await transcode(original, NATIVE, RLELossless);
    compressed.set(Tag.IconImageSequence, [await transcode(image(pixels), NATIVE, RLELossless)]);
    const source = bufferSource(writeDicom({ dataSet: compressed, transferSyntax: RLELossless }));
    for (const target of [TransferSyntax.ImplicitVRLittleEndian, NATIVE, JPEGLosslessSV1]) {
      const stream = await transcodeStream(await readHeader(source), source, target, 'file');
      const { dataSet, transferSyntax } = readDicom(await collectBytes(stream));
      expect(transferSyntax).toBe(target);
      expect(dataSet.bytes(0x7fe10010)).toEqual(Buffer.from('GRÜN', 'latin1'));
      expect(dataSet.item(Tag.IconImageSequence).bytes(Tag.PixelData)).toEqual(pixels.PixelData);
      expect((await transcode(dataSet, target, NATIVE)).bytes(Tag.PixelData)).toEqual(
        pixels.PixelData,
      );
    }
  });

  it('records a lossy compression', async () => {
    const original = image({ PixelData: Buffer.alloc(4) });
    const lossy = await transcode(original, NATIVE, TransferSyntax.JPEGBaseline8Bit);
    expect(lossy.string(Tag.LossyImageCompression)).toBe('01');
    expect(lossy.string(Tag.LossyImageCompressionMethod)).toBe('ISO_10918_1');
  });

  it('refuses a frame whose size is not the declared one, and goes on working', async () => {
    const compressed = await transcode(
      image({ PixelData: Buffer.alloc(4) }),
      NATIVE,
      JPEGLosslessSV1,
    );
    const resized = compressed.clone().set(Tag.Rows, 9);
    await expect(transcode(resized, JPEGLosslessSV1, NATIVE)).rejects.toThrow(
      'has 2x2x1 samples, its data set 2x9x1',
    );
    const huge = compressed.clone().assign({ Rows: 65535, Columns: 65535 });
    await expect(transcode(huge, JPEGLosslessSV1, NATIVE)).rejects.toThrow('limit of 512 MiB');
    expect(
      (await transcode(compressed, JPEGLosslessSV1, NATIVE)).bytes(Tag.PixelData),
    ).toHaveLength(4);
  });
});
