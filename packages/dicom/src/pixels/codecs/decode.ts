import { asRgb, withPlanarConfiguration } from '../colour.ts';
import {
  bytesOf,
  checkFrameSize,
  type NativeFrame,
  PixelError,
  type PixelLayout,
  samplesOf,
} from '../layout.ts';
import { type Codestream, readJpeg2000Header, readJpegHeader } from './codestream.ts';
import { decodeRle } from './rle.ts';
import { type Compression, compressions } from './syntaxes.ts';
import { runCodec } from './wasm.ts';

export interface EncodedFrame {
  layout: PixelLayout;
  bytes: Uint8Array;
  transferSyntaxUid: string;
  /** Some RLE writers put the segments of a sample in the wrong order. */
  reversedRleSegments?: boolean;
}

export async function decode(frame: EncodedFrame): Promise<NativeFrame> {
  const compression = compressions.get(frame.transferSyntaxUid);
  if (!compression) throw new PixelError(`no decoder for ${frame.transferSyntaxUid}`);
  checkFrameSize(frame.layout);
  // Decoders deliver every sample of every pixel, whatever was subsampled in the codestream.
  const photometricInterpretation = frame.layout.photometricInterpretation.replace('_422', '');
  const layout = { ...frame.layout, photometricInterpretation };
  if (compression.family === 'rle') {
    return { layout, bytes: decodeRle(frame.bytes, layout, frame.reversedRleSegments) };
  }
  const wavelet = compression.family === 'jpeg-2000' || compression.family === 'htj2k';
  const codestream = wavelet ? readJpeg2000Header(frame.bytes) : readJpegHeader(frame.bytes);
  checkAgreement(codestream, layout, wavelet);
  const samples = await firstDecodable(frame.bytes, compression, (bytes) =>
    decodeSamples(bytes, compression, codestream, layout),
  );
  const decoded = withPlanarConfiguration(
    {
      layout: { ...layout, planar: codestream.planar && compression.family === 'jpeg-ls' },
      bytes: samples,
    },
    false,
  );
  if (layout.samplesPerPixel !== 3) return decoded;
  const colours = coloursOf(compression, codestream, photometricInterpretation);
  const labelled = {
    ...decoded,
    layout: { ...decoded.layout, photometricInterpretation: colours },
  };
  const isLossyJpeg = compression.family === 'jpeg' && compression.lossy;
  return isLossyJpeg && layout.bitsAllocated === 8 ? asRgb(labelled) : labelled;
}

/** The codecs size their buffers from either source, so the two must agree first. */
function checkAgreement(codestream: Codestream, layout: PixelLayout, wavelet: boolean) {
  const found = `${codestream.columns}x${codestream.rows}x${codestream.components}`;
  const declared = `${layout.columns}x${layout.rows}x${layout.samplesPerPixel}`;
  if (found !== declared) {
    throw new PixelError(`the compressed frame has ${found} samples, its data set ${declared}`);
  }
  if (codestream.precision > Math.min(16, Math.max(8, layout.bitsAllocated))) {
    throw new PixelError(
      `${codestream.precision}-bit samples cannot be decoded into ${layout.bitsAllocated} bits`,
    );
  }
  const isPlainColour = codestream.components === 3 && codestream.precision <= 8;
  if (wavelet && codestream.components > 1 && !isPlainColour) {
    throw new PixelError('JPEG 2000 colour is decoded only with three 8-bit components');
  }
}

const END_MARKER = Buffer.of(0xff, 0xd9);
const MAX_SCAN_PADDING = 8;

/**
 * Some JPEG-LS encoders put zeros between the scan and its end marker, which the codec refuses. A
 * scan may also end in zeros of its own, so they are taken off one by one.
 */
async function firstDecodable(
  frame: Uint8Array,
  { family }: Compression,
  attempt: (bytes: Uint8Array) => Promise<Uint8Array>,
): Promise<Uint8Array> {
  const marker = Buffer.from(frame.buffer, frame.byteOffset, frame.length).lastIndexOf(END_MARKER);
  for (let end = marker; ; end--) {
    try {
      return await attempt(
        end === marker ? frame : Buffer.concat([frame.subarray(0, end), END_MARKER]),
      );
    } catch (cause) {
      if (!(cause instanceof PixelError)) throw cause;
      if (family === 'jpeg-ls' && frame[end - 1] === 0 && marker - end < MAX_SCAN_PADDING) continue;
      const problem =
        marker < 0
          ? 'is cut short: it has no end marker'
          : 'has coded data that is corrupt, or does not fill the image';
      throw new PixelError(`the ${family.toUpperCase().replace('-2', ' 2')} frame ${problem}`, {
        cause,
      });
    }
  }
}

async function decodeSamples(
  encodedBuffer: Uint8Array,
  { family }: Compression,
  { precision }: Codestream,
  layout: PixelLayout,
): Promise<Uint8Array> {
  const bitsAllocated = precision > 8 ? 16 : 8;
  const method =
    family === 'jpeg' ? 'decodeJpeg' : family === 'jpeg-ls' ? 'decodeJpegLs' : 'decodeJpeg2000';
  const decoded = await runCodec(
    { ...layout, bitsAllocated, bitsStored: precision },
    { encodedBuffer },
    (codecs, context) => codecs[method](context).getDecodedBuffer(),
  );
  if (precision === layout.bitsAllocated) return decoded;
  // The data set decides on the width and the sign of a sample.
  const source = samplesOf(decoded, bitsAllocated);
  const target = samplesOf(
    new Uint8Array((source.length * layout.bitsAllocated) / 8),
    layout.bitsAllocated,
  );
  const unused = 32 - precision;
  for (let index = 0; index < source.length; index++) {
    const shifted = (source[index] ?? 0) << unused;
    target[index] = layout.signed ? shifted >> unused : shifted >>> unused;
  }
  return bytesOf(target);
}

function coloursOf(compression: Compression, codestream: Codestream, declared: string): string {
  if (codestream.colourTransform || declared === 'YBR_RCT' || declared === 'YBR_ICT') return 'RGB';
  if (compression.family !== 'jpeg' || !compression.lossy) return declared;
  if (codestream.colourSpace === undefined) return declared;
  return codestream.colourSpace === 'RGB' ? 'RGB' : 'YBR_FULL';
}
