import type { DataSet } from '../data-set/data-set.ts';
import type { DicomObject } from '../data-set/dicom-object.ts';
import { Tag } from '../dictionary/tags.ts';
import type { ByteSource } from '../stream/byte-source.ts';
import { encodingOf, TransferSyntax } from '../uids/transfer-syntaxes.ts';
import { describeFrames, describeLoss, isEncapsulated } from './attributes.ts';
import { compressions } from './codecs/syntaxes.ts';
import { encapsulate, type FragmentOptions } from './fragments.ts';
import { type Frames, locateFrames } from './frames.ts';
import { frameLength, type NativeFrame, PixelError } from './layout.ts';
import { canTranscode, type RecodeOptions, recodeFrames } from './recode.ts';
import { hasDoubtfulWordOrder } from './word-order.ts';

export type TranscodeOptions = RecodeOptions & FragmentOptions;

const NATIVE = TransferSyntax.ExplicitVRLittleEndian;

/** Whether writing the object in that syntax takes a codec. */
export function needsCodec(object: DicomObject, target: string): boolean {
  const pixels = object.dataSet.get(Tag.PixelData);
  if (!pixels || object.transferSyntax === target) return false;
  return isEncapsulated(pixels) || !encodingOf(target).native || hasDoubtfulWordOrder(object);
}

export function checkTarget({ dataSet, transferSyntax }: DicomObject, target: string): void {
  const float = dataSet.has(Tag.FloatPixelData) || dataSet.has(Tag.DoubleFloatPixelData);
  if (float && target !== transferSyntax && !encodingOf(target).native) {
    throw new PixelError('floating-point pixels cannot be compressed');
  }
  if (dataSet.has(Tag.PixelData) && !canTranscode(transferSyntax, target)) {
    const [from, to] = [transferSyntax, target].map((uid) => encodingOf(uid).name);
    throw new PixelError(`there is no codec from ${from} to ${to}`);
  }
}

/** A copy in which icons are native, as they may be in every syntax (PS3.5 A.4). */
export async function withNativeIcons(object: DicomObject, target: string, source?: ByteSource) {
  const dataSet = object.dataSet.clone();
  if (target === object.transferSyntax) return dataSet;
  for (const [element, owner] of [...dataSet.walk()]) {
    if (owner === dataSet || !isEncapsulated(element)) continue;
    await replacePixels(
      owner,
      await locateFrames({ ...object, dataSet: owner }, source),
      NATIVE,
      {},
    );
  }
  return dataSet;
}

export function describeRecoding(dataSet: DataSet, frames: Frames, first: NativeFrame): void {
  if (frames.layout.bitsAllocated % 8) {
    throw new PixelError(`${frames.layout.bitsAllocated}-bit pixels cannot be transcoded`);
  }
  describeFrames(dataSet, first.layout);
  const former = compressions.get(frames.compression ?? '');
  if (former?.family === 'jpeg' && former.lossy) dataSet.set(Tag.LossyImageCompression, '01');
}

export const nativeVr = (frames: Frames) => (frames.layout.bitsAllocated > 8 ? 'OW' : 'OB');

async function replacePixels(
  dataSet: DataSet,
  frames: Frames,
  target: string,
  options: TranscodeOptions,
) {
  const recoded: Uint8Array[] = [];
  for await (const frame of recodeFrames(frames, target, options)) {
    if (recoded.push(frame.bytes) === 1) describeRecoding(dataSet, frames, frame);
  }
  if (encodingOf(target).native) {
    dataSet.set(Tag.PixelData, Buffer.concat(recoded), nativeVr(frames));
    return;
  }
  dataSet.setFragments(Tag.PixelData, encapsulate(recoded, options));
  if (!compressions.get(target)?.lossy) return;
  const length = recoded.reduce((sum, frame) => sum + frame.length, 0);
  describeLoss(dataSet, (frameLength(frames.layout) * frames.count) / length);
}

/**
 * A copy of a data set in memory, ready to be written in another transfer syntax. It keeps its SOP
 * Instance UID, also after lossy compression.
 */
export async function transcode(
  dataSet: DataSet,
  from: string,
  to: string,
  options: TranscodeOptions = {},
): Promise<DataSet> {
  const object = { dataSet, transferSyntax: from, dataSetOffset: 0 };
  checkTarget(object, to);
  const copy = await withNativeIcons(object, to);
  if (needsCodec(object, to)) await replacePixels(copy, await locateFrames(object), to, options);
  return copy;
}
