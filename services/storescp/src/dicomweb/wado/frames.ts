import { encodingOf, TransferSyntax } from '@gantry/dicom';
import { canTranscode, compressions, type Frames, recodeFrame } from '@gantry/dicom/pixels';
import { HttpError, type ServiceContext } from '@gantry/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { covers, type MediaType, partTypeOf } from '../../multipart/media-types.ts';
import { type OutgoingPart, writeMultipart } from '../http/multipart-writer.ts';
import { acceptedBy, chunksOf, notAcceptable, sendBody } from '../http/respond.ts';
import { instanceUrl } from '../links.ts';
import { frameIndexes, instanceFor, openImage } from './image.ts';

export const OCTET_STREAM = 'application/octet-stream';
export const NATIVE = TransferSyntax.ExplicitVRLittleEndian;

/** PS3.18 table 8.7.3-5. */
export function mediaTypeOf(transferSyntax: string): string {
  const { keyword } = encodingOf(transferSyntax);
  const types = [
    [/^MPEG2/, 'video/mpeg'],
    [/^MPEG4/, 'video/mp4'],
    [/^HEVC/, 'video/H265'],
    [/^JPEGXL/, 'image/jxl'],
    [/^JPEG2000MC/, 'image/jpx'],
    [/^JPEG/, 'image/jpeg'],
  ] as const;
  const known = compressions.get(transferSyntax)?.mediaType;
  return known ?? types.find(([pattern]) => pattern.test(keyword))?.[1] ?? OCTET_STREAM;
}

function syntaxFor(range: MediaType, stored: string): string | undefined {
  // Older editions of the standard spell two of the types with `x-`.
  const type = (partTypeOf(range) ?? range.essence).replace('image/x-', 'image/');
  const named = range.parameters.get('transfer-syntax');
  const fits = (uid: string) => covers(type, mediaTypeOf(uid).toLowerCase());
  const isReachable = (uid: string) =>
    uid === stored || (canTranscode(stored, uid) && !encodingOf(uid).lossy);
  if (named === '*' && type === OCTET_STREAM) return stored;
  if (named && named !== '*') {
    const isFrameSyntax = named === NATIVE || named === stored || compressions.has(named);
    return isFrameSyntax && (type === OCTET_STREAM || fits(named)) && isReachable(named)
      ? named
      : undefined;
  }
  return [stored, NATIVE, ...compressions.keys()].find((uid) => fits(uid) && isReachable(uid));
}

export interface FrameFormat {
  transferSyntax: string;
  multipart: boolean;
}

export function frameFormat(
  accepted: readonly MediaType[],
  frames: Frames,
  count: number,
): FrameFormat {
  const stored = frames.compression ?? NATIVE;
  for (const range of accepted) {
    const multipart = partTypeOf(range) !== undefined;
    const transferSyntax = syntaxFor(range, stored);
    // Only native frames can be told apart when they follow each other.
    if (transferSyntax && (multipart || count === 1 || transferSyntax === NATIVE))
      return { transferSyntax, multipart };
  }
  throw notAcceptable(
    `multipart/related; type="${mediaTypeOf(stored)}"; transfer-syntax=${stored}`,
  );
}

export async function* frameParts(
  frames: Frames,
  indexes: Iterable<number>,
  transferSyntax: string,
  url: string,
): AsyncGenerator<OutgoingPart> {
  const asStored = transferSyntax === (frames.compression ?? NATIVE);
  for (const index of indexes) {
    yield {
      contentType: `${mediaTypeOf(transferSyntax)}; transfer-syntax=${encodeURIComponent(transferSyntax)}`,
      location: `${url}/frames/${index + 1}`,
      body: asStored
        ? frames.stream(index)
        : [(await recodeFrame(frames, index, transferSyntax)).bytes],
    };
  }
}

export function framesBody(
  request: FastifyRequest,
  frames: Frames,
  indexes: readonly number[],
  url: string,
) {
  const { transferSyntax, multipart } = frameFormat(acceptedBy(request), frames, indexes.length);
  const parts = frameParts(frames, indexes, transferSyntax, url);
  if (multipart) return writeMultipart(mediaTypeOf(transferSyntax), parts);
  async function* joined() {
    for await (const part of parts) yield* chunksOf(part.body);
  }
  return {
    contentType: `${mediaTypeOf(transferSyntax)}; transfer-syntax=${encodeURIComponent(transferSyntax)}`,
    body: joined(),
  };
}

export async function sendFrames(
  context: ServiceContext,
  request: FastifyRequest,
  reply: FastifyReply,
) {
  const stored = await instanceFor(context, request);
  const { frames } = await openImage(context, stored);
  if (!frames) throw new HttpError(404, 'the instance has no pixel data');
  const indexes = frameIndexes(request, frames) ?? [];
  return sendBody(
    context.log,
    reply,
    framesBody(request, frames, indexes, instanceUrl(request.baseUrl, stored)),
  );
}
