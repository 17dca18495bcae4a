import { asRgb, upsampled, withPlanarConfiguration } from '../colour.ts';
import { checkFrameSize, type NativeFrame, PixelError, samplesOf } from '../layout.ts';
import { decode, type EncodedFrame } from './decode.ts';
import { encodeRle } from './rle.ts';
import { compressions } from './syntaxes.ts';
import { runCodec } from './wasm.ts';

export interface EncodeOptions {
  /** Of lossy JPEG, from 1 to 100. Default: 90. */
  quality?: number;
  /** Decodes each lossless frame again, and fails unless the samples are the same. */
  verify?: boolean;
}

export async function encode(
  source: NativeFrame,
  transferSyntaxUid: string,
  options: EncodeOptions = {},
): Promise<EncodedFrame> {
  const compression = compressions.get(transferSyntaxUid);
  if (!compression?.encodes) throw new PixelError(`no encoder for ${transferSyntaxUid}`);
  checkFrameSize(source.layout);
  if (compression.lossy) {
    return { ...(await encodeBaseline(source, options.quality)), transferSyntaxUid };
  }
  const full = upsampled(source);
  const frame = compression.family === 'rle' ? full : withPlanarConfiguration(full, false);
  const encoded = { ...(await encoders[compression.family](frame)), transferSyntaxUid };
  if (options.verify && Buffer.compare((await decode(encoded)).bytes, frame.bytes) !== 0) {
    throw new PixelError('the compressed frame does not decode to the same pixels');
  }
  return encoded;
}

const encoders = {
  rle: (frame: NativeFrame) => ({ layout: frame.layout, bytes: encodeRle(frame) }),
  jpeg: encodeLosslessJpeg,
  'jpeg-ls': (frame: NativeFrame) => encodeWholeCells(frame, 'encodeJpegLs'),
  'jpeg-2000': encodeJpeg2000,
  htj2k: () => Promise.reject(new PixelError('no encoder for High-Throughput JPEG 2000')),
};

function checkSamples({ layout }: NativeFrame) {
  if (layout.bitsAllocated !== 8 && layout.bitsAllocated !== 16) {
    throw new PixelError(`the JPEG family holds 8 or 16 bits, not ${layout.bitsAllocated}`);
  }
  if (layout.samplesPerPixel !== 1 && layout.samplesPerPixel !== 3) {
    throw new PixelError(`Samples per Pixel is ${layout.samplesPerPixel}: expected 1 or 3`);
  }
}

/** Every allocated bit is coded, so that signs and embedded overlays survive. */
async function encodeWholeCells(frame: NativeFrame, method: 'encodeJpeg' | 'encodeJpegLs') {
  checkSamples(frame);
  const { layout } = frame;
  const bytes = await runCodec(
    { ...layout, bitsStored: layout.bitsAllocated },
    { decodedBuffer: frame.bytes },
    (codecs, context) => codecs[method](context, { lossy: false }).getEncodedBuffer(),
  );
  return { layout, bytes };
}

function encodeLosslessJpeg(frame: NativeFrame) {
  const { samplesPerPixel, photometricInterpretation } = frame.layout;
  // The codec marks every colour image as RGB, and many decoders believe that over the data set.
  if (samplesPerPixel > 1 && photometricInterpretation !== 'RGB') {
    throw new PixelError(`lossless JPEG is not encoded for ${photometricInterpretation}`);
  }
  return encodeWholeCells(frame, 'encodeJpeg');
}

function fitsBitsStored({ layout, bytes }: NativeFrame): boolean {
  const lowest = layout.signed ? -(2 ** (layout.bitsStored - 1)) : 0;
  const highest = lowest + 2 ** layout.bitsStored - 1;
  for (const sample of samplesOf(bytes, layout.bitsAllocated, layout.signed)) {
    if (sample < lowest || sample > highest) return false;
  }
  return true;
}

async function encodeJpeg2000(frame: NativeFrame) {
  checkSamples(frame);
  const { layout } = frame;
  const wide = layout.bitsAllocated === 16;
  if (wide ? layout.samplesPerPixel > 1 : layout.signed) {
    throw new PixelError('JPEG 2000 is not encoded for 16-bit colour or signed 8-bit samples');
  }
  const narrow = layout.bitsStored > 8 === wide && fitsBitsStored(frame);
  const bytes = await runCodec(
    { ...layout, bitsStored: narrow ? layout.bitsStored : layout.bitsAllocated },
    { decodedBuffer: frame.bytes },
    (codecs, context) => codecs.encodeJpeg2000(context, { lossy: false }).getEncodedBuffer(),
  );
  // The codec applies the reversible colour transform to RGB (PS3.5 8.2.4).
  const isRgb = layout.photometricInterpretation === 'RGB';
  return { layout: isRgb ? { ...layout, photometricInterpretation: 'YBR_RCT' } : layout, bytes };
}

const HORIZONTAL_SUBSAMPLING = 1;

export async function encodeBaseline(source: NativeFrame, quality = 90): Promise<NativeFrame> {
  checkSamples(source);
  const { bitsAllocated, signed, photometricInterpretation, samplesPerPixel } = source.layout;
  if (bitsAllocated !== 8 || signed || photometricInterpretation === 'PALETTE COLOR') {
    throw new PixelError('lossy JPEG needs unsigned 8-bit grey or colour samples');
  }
  const { layout, bytes: decodedBuffer } = samplesPerPixel === 3 ? asRgb(source) : source;
  const parameters = { lossy: true, quality, sampleFactor: HORIZONTAL_SUBSAMPLING };
  const bytes = await runCodec({ ...layout, bitsStored: 8 }, { decodedBuffer }, (codecs, context) =>
    codecs.encodeJpeg(context, parameters).getEncodedBuffer(),
  );
  const colours = samplesPerPixel === 3 ? 'YBR_FULL_422' : photometricInterpretation;
  return { layout: { ...layout, photometricInterpretation: colours }, bytes };
}
