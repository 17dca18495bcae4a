import { bytesOf, isSubsampled, type NativeFrame, PixelError, samplesOf } from './layout.ts';

/** Rearranges the samples by plane, or by pixel. */
export function withPlanarConfiguration(frame: NativeFrame, planar: boolean): NativeFrame {
  const { layout } = frame;
  if (layout.samplesPerPixel === 1 || layout.planar === planar) return frame;
  const source = samplesOf(frame.bytes, layout.bitsAllocated);
  const target = samplesOf(new Uint8Array(frame.bytes.length), layout.bitsAllocated);
  const pixels = layout.rows * layout.columns;
  for (let sample = 0; sample < layout.samplesPerPixel; sample++) {
    for (let pixel = 0; pixel < pixels; pixel++) {
      const byPixel = pixel * layout.samplesPerPixel + sample;
      const byPlane = sample * pixels + pixel;
      if (planar) target[byPlane] = source[byPixel] ?? 0;
      else target[byPixel] = source[byPlane] ?? 0;
    }
  }
  return { layout: { ...layout, planar }, bytes: bytesOf(target) };
}

/** Gives every pixel of a 4:2:2 frame its own colour samples (PS3.3 C.7.6.3.1.2). */
export function upsampled(frame: NativeFrame): NativeFrame {
  const { layout, bytes } = frame;
  if (!isSubsampled(layout)) return frame;
  if (layout.photometricInterpretation !== 'YBR_FULL_422' || layout.bitsAllocated !== 8) {
    throw new PixelError(`${layout.photometricInterpretation} is supported only as 8-bit YBR_FULL`);
  }
  const pixels = layout.rows * layout.columns;
  const full = new Uint8Array(pixels * 3);
  for (let pixel = 0; pixel < pixels; pixel++) {
    const pair = (pixel >> 1) * 4;
    full[pixel * 3] = bytes[pair + (pixel & 1)] ?? 0;
    full[pixel * 3 + 1] = bytes[pair + 2] ?? 0;
    full[pixel * 3 + 2] = bytes[pair + 3] ?? 0;
  }
  return {
    layout: { ...layout, planar: false, photometricInterpretation: 'YBR_FULL' },
    bytes: full,
  };
}

/** A colour frame as RGB, by pixel. */
export function asRgb(source: NativeFrame): NativeFrame {
  const frame = withPlanarConfiguration(upsampled(source), false);
  const { layout, bytes } = frame;
  if (layout.photometricInterpretation === 'RGB') return frame;
  if (layout.photometricInterpretation !== 'YBR_FULL' || layout.bitsAllocated !== 8) {
    throw new PixelError(
      `${layout.bitsAllocated}-bit ${layout.photometricInterpretation} cannot be converted to RGB`,
    );
  }
  const rgb = new Uint8ClampedArray(bytes.length);
  for (let at = 0; at + 2 < bytes.length; at += 3) {
    const luminance = bytes[at] ?? 0;
    const blue = (bytes[at + 1] ?? 0) - 128;
    const red = (bytes[at + 2] ?? 0) - 128;
    rgb[at] = luminance + 1.402 * red;
    rgb[at + 1] = luminance - 0.344136 * blue - 0.714136 * red;
    rgb[at + 2] = luminance + 1.772 * blue;
  }
  return { layout: { ...layout, photometricInterpretation: 'RGB' }, bytes: bytesOf(rgb) };
}
