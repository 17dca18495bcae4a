import { encode as encodePng } from 'fast-png';
import { encodeBaseline } from '../codecs/encode.ts';
import { asRgb } from '../colour.ts';
import { type NativeFrame, PixelError, samplesOf } from '../layout.ts';
import { type Grayscale, type LookupTable, lookUp, storedValues, toGrey } from './grayscale.ts';
import { fit, type Picture, type Viewport } from './picture.ts';

/** How the stored values of a frame become a picture. */
export interface Presentation {
  grayscale: Grayscale;
  /** Red, green and blue. */
  palette?: LookupTable[];
  viewport?: Viewport;
  mediaType: 'image/jpeg' | 'image/png';
  quality?: number;
}

function toPicture(frame: NativeFrame, { grayscale, palette }: Presentation): Picture {
  const { layout } = frame;
  const size = { width: layout.columns, height: layout.rows };
  if (layout.samplesPerPixel === 3) {
    const cells = samplesOf(asRgb(frame).bytes, layout.bitsAllocated);
    const surplus = Math.max(0, layout.bitsStored - 8);
    const samples = new Uint8Array(cells.length).map((_, index) => (cells[index] ?? 0) >>> surplus);
    return { ...size, channels: 3, samples };
  }
  if (layout.samplesPerPixel !== 1) {
    throw new PixelError(`${layout.photometricInterpretation} images cannot be rendered`);
  }
  if (!palette) return { ...size, channels: 1, samples: toGrey(frame, grayscale) };
  const values = storedValues(frame, grayscale);
  const samples = new Uint8Array(values.length * 3);
  palette.forEach((table, channel) => {
    for (let index = 0; index < values.length; index++) {
      samples[index * 3 + channel] = lookUp(table, values[index] ?? 0) >> (table.bits - 8);
    }
  });
  return { ...size, channels: 3, samples };
}

export async function draw(frame: NativeFrame, presentation: Presentation): Promise<Uint8Array> {
  const whole = toPicture(frame, presentation);
  const picture = presentation.viewport ? fit(whole, presentation.viewport) : whole;
  if (presentation.mediaType === 'image/png')
    return encodePng({ ...picture, data: picture.samples });
  const layout = {
    rows: picture.height,
    columns: picture.width,
    samplesPerPixel: picture.channels,
    bitsAllocated: 8,
    bitsStored: 8,
    signed: false,
    planar: false,
    photometricInterpretation: picture.channels === 1 ? 'MONOCHROME2' : 'RGB',
  };
  return (await encodeBaseline({ layout, bytes: picture.samples }, presentation.quality)).bytes;
}
