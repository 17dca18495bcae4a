import { collectBytes } from '../stream/rewrite.ts';
import { encodingOf } from '../uids/transfer-syntaxes.ts';
import type { EncodeOptions } from './codecs/encode.ts';
import { compressions } from './codecs/syntaxes.ts';
import type { Frames } from './frames.ts';
import { checkFrameSize, type NativeFrame, PixelError } from './layout.ts';
import { runJob } from './workers/pool.ts';

export interface RecodeOptions extends EncodeOptions {
  /** Reads RLE whose segments are least significant byte first. */
  reversedRleSegments?: boolean;
  onProgress?(done: number, total: number): void;
}

/** Whether there are codecs for it. A particular image may still not suit the target. */
export function canTranscode(from: string, to: string): boolean {
  if (from === to) return true;
  const decodes = encodingOf(from).native || compressions.has(from);
  return decodes && (encodingOf(to).native || compressions.get(to)?.encodes === true);
}

export async function readFrame(frames: Frames, index: number): Promise<NativeFrame> {
  checkFrameSize(frames.layout);
  return { layout: frames.layout, bytes: await collectBytes(frames.stream(index)) };
}

/** One frame, counted from 0, in another transfer syntax. The work is done in a worker thread. */
export async function recodeFrame(
  frames: Frames,
  index: number,
  transferSyntaxUid: string,
  { quality, verify, reversedRleSegments }: RecodeOptions = {},
): Promise<NativeFrame> {
  const compress = !encodingOf(transferSyntaxUid).native;
  if (frames.float && compress) throw new PixelError('floating-point pixels cannot be compressed');
  const frame = await readFrame(frames, index);
  if (!frames.compression && !compress) return frame;
  return runJob({
    frame,
    decodeFrom: frames.compression,
    reversedRleSegments,
    encodeTo: compress ? { transferSyntaxUid, options: { quality, verify } } : undefined,
  });
}

/** Every frame in turn. One data set describes them all, so they must come out alike. */
export async function* recodeFrames(
  frames: Frames,
  transferSyntaxUid: string,
  options: RecodeOptions,
): AsyncGenerator<NativeFrame> {
  let colours: string | undefined;
  for (let index = 0; index < frames.count; index++) {
    const frame = await recodeFrame(frames, index, transferSyntaxUid, options);
    colours ??= frame.layout.photometricInterpretation;
    if (frame.layout.photometricInterpretation !== colours) {
      throw new PixelError(`frame ${index + 1} has another colour space than the first`);
    }
    options.onProgress?.(index + 1, frames.count);
    yield frame;
  }
}
