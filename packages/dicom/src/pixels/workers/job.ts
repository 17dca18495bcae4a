import { decode } from '../codecs/decode.ts';
import { type EncodeOptions, encode } from '../codecs/encode.ts';
import type { NativeFrame } from '../layout.ts';
import { draw, type Presentation } from '../render/draw.ts';

/** The work on one frame: decoding, if it is compressed, and then encoding or drawing. */
export interface FrameJob {
  frame: NativeFrame;
  decodeFrom?: string;
  reversedRleSegments?: boolean;
  encodeTo?: { transferSyntaxUid: string; options: EncodeOptions };
  draw?: Presentation;
}

export type JobOutcome = { frame: NativeFrame } | { error: string };

export async function perform(job: FrameJob): Promise<NativeFrame> {
  const { decodeFrom: transferSyntaxUid, reversedRleSegments, encodeTo } = job;
  const native = transferSyntaxUid
    ? await decode({ ...job.frame, transferSyntaxUid, reversedRleSegments })
    : job.frame;
  if (job.draw) return { layout: native.layout, bytes: await draw(native, job.draw) };
  return encodeTo ? encode(native, encodeTo.transferSyntaxUid, encodeTo.options) : native;
}
