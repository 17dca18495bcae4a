import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TransferSyntax } from '../../index.ts';
import { PixelError } from '../layout.ts';
import { readJpeg2000Header, readJpegHeader } from './codestream.ts';
import { decode } from './decode.ts';
import { encode } from './encode.ts';
import { runCodec } from './wasm.ts';

const grey = {
  rows: 8,
  columns: 8,
  samplesPerPixel: 1,
  bitsAllocated: 16,
  bitsStored: 16,
  signed: true,
  planar: false,
  photometricInterpretation: 'MONOCHROME2',
};
const colour = {
  ...grey,
  samplesPerPixel: 3,
  bitsAllocated: 8,
  bitsStored: 8,
  signed: false,
  photometricInterpretation: 'RGB',
};

function frameOf(layout) {
  const length = (64 * layout.samplesPerPixel * layout.bitsAllocated) / 8;
  return { layout, bytes: Uint8Array.from({ length }, (_, at) => at * 37) };
}

describe('JPEG-LS (A12)', () => {
  const transferSyntaxUid = TransferSyntax.JPEGLSLossless;
  const frame = frameOf(grey);
  async function changed(change) {
    const whole = Buffer.from((await encode(frame, transferSyntaxUid, {})).bytes);
    const end = whole.lastIndexOf(Buffer.of(0xff, 0xd9));
    return decode({
      layout: grey,
      transferSyntaxUid,
      bytes: Buffer.concat(change(whole.subarray(0, end), whole.subarray(end))),
    });
  }

  it.each([1, 2, 5])('decodes with %i zeros before its end marker', async (count) => {
    expect(await changed((scan, end) => [scan, Buffer.alloc(count), end])).toEqual(frame);
  });

  it('says what is wrong with a frame that is broken', async () => {
    await expect(changed((scan) => [scan.subarray(0, -40)])).rejects.toThrow(
      'the JPEG-LS frame is cut short',
    );
    await expect(changed((scan, end) => [scan.subarray(0, -40), end])).rejects.toThrow(
      'does not fill the image',
    );
  });
});

describe('decoding', () => {
  it.each([grey, colour])(
    'reads the High-Throughput JPEG 2000 that OpenJPH writes: $photometricInterpretation',
    async (layout) => {
      const { bytes: decodedBuffer } = frameOf(layout);
      const bytes = await runCodec(layout, { decodedBuffer }, (codecs, context) =>
        codecs.encodeHtJpeg2000(context).getEncodedBuffer(),
      );
      const decoded = await decode({
        layout,
        bytes,
        transferSyntaxUid: TransferSyntax.HTJ2KLossless,
      });
      expect(decoded).toEqual({ layout, bytes: decodedBuffer });
    },
  );

  it.each([
    [TransferSyntax.JPEGLosslessSV1, readJpegHeader],
    [TransferSyntax.JPEGLSLossless, readJpegHeader],
    [TransferSyntax.JPEG2000Lossless, readJpeg2000Header],
  ])(
    'reads a header of %s, and answers a damaged one with no error but its own',
    async (syntax, read) => {
      const { bytes } = await encode(frameOf(grey), syntax);
      expect(read(bytes)).toMatchObject({ rows: 8, columns: 8, components: 1, precision: 16 });
      fc.assert(
        fc.property(fc.nat(80), fc.nat(255), fc.nat(bytes.length), (at, value, length) => {
          try {
            read(bytes.map((byte, index) => (index === at ? value : byte)).subarray(0, length));
          } catch (error) {
            expect(error).toBeInstanceOf(PixelError);
          }
        }),
      );
    },
  );
});
