import { isDeepStrictEqual } from 'node:util';
import { TransferSyntax } from '../uids/transfer-syntaxes.ts';
import { withPlanarConfiguration } from './colour.ts';
import type { Frames } from './frames.ts';
import { PixelError } from './layout.ts';
import { readFrame, recodeFrame } from './recode.ts';

/** Whether two images decode to the same samples. False if their bytes differ and one cannot be decoded. */
export async function haveSamePixels(left: Frames, right: Frames): Promise<boolean> {
  if (left.count !== right.count) return false;
  const stored = async (frames: Frames, index: number) => (await readFrame(frames, index)).bytes;
  const decoded = async (frames: Frames, index: number) =>
    withPlanarConfiguration(
      await recodeFrame(frames, index, TransferSyntax.ExplicitVRLittleEndian),
      false,
    );
  const alike =
    left.compression === right.compression && isDeepStrictEqual(left.layout, right.layout);
  try {
    for (let index = 0; index < left.count; index++) {
      if (alike && Buffer.compare(await stored(left, index), await stored(right, index)) === 0)
        continue;
      const [one, other] = [await decoded(left, index), await decoded(right, index)];
      if (one.layout.photometricInterpretation !== other.layout.photometricInterpretation)
        return false;
      if (Buffer.compare(one.bytes, other.bytes) !== 0) return false;
    }
    return true;
  } catch (error) {
    if (error instanceof PixelError) return false;
    throw error;
  }
}
