import { DataSet, encodingOf, isPrivate, loadBulk, lookupSopClass, Tag } from '@gantry/dicom';
import { canTranscode, pixelElement, type RenderOptions, renderFrame } from '@gantry/dicom/pixels';
import { ReportError, readReport, renderReportHtml, reportKindOf } from '@gantry/dicom/sr';
import { HttpError, type ServiceContext } from '@gantry/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { countOf, type Group, type Selection, selectObjects } from '../../index/query/selection.ts';
import { type MediaType, negotiate, partTypeOf } from '../../multipart/media-types.ts';
import { selectionFor, targetOf } from '../access.ts';
import { type OutgoingPart, writeMultipart } from '../http/multipart-writer.ts';
import {
  acceptedBy,
  type Body,
  chunksOf,
  notAcceptable,
  parametersOf,
  sendBody,
  warnOfIgnored,
} from '../http/respond.ts';
import { instanceUrl } from '../links.ts';
import { isPdf, lengthOf, valueBytes } from './bulk-data.ts';
import { mediaTypeOf, NATIVE } from './frames.ts';
import { frameIndexes, instanceFor, type OpenImage, openImage } from './image.ts';
import { renderParameters } from './render-parameters.ts';

export const PICTURES = ['image/jpeg', 'image/png'] as const;
const THUMBNAIL = { width: 128, height: 128, shrinkOnly: true };

/** A report is a peer's text, and shares its origin with the console. */
const REPORT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; sandbox";

/** `inParts`: whether the client must be willing to take several pictures. */
function pictureOptions(reply: FastifyReply, inParts: boolean): RenderOptions {
  const { request } = reply;
  const parameters = parametersOf(request);
  warnOfIgnored(
    reply,
    ['annotation', 'iccprofile'].filter((name) => (parameters.get(name) ?? 'no') !== 'no'),
  );
  const accepted = acceptedBy(request).map(
    (range): MediaType => ({ ...range, essence: partTypeOf(range) ?? range.essence }),
  );
  const mediaType = negotiate(accepted, PICTURES);
  if (!mediaType)
    throw notAcceptable(`${PICTURES.join(' or ')}${inParts ? ', in multipart/related' : ''}`);
  return { ...renderParameters(parameters), mediaType };
}

export async function picture(
  { object, source, frames }: OpenImage,
  index: number,
  options: RenderOptions,
): Promise<Uint8Array> {
  if (!frames) throw new HttpError(406, 'the instance has no pixel data to render');
  // Lookup tables may be large enough to have been left in the source; nothing else is needed.
  const pixels = pixelElement(object.dataSet);
  const needed = object.dataSet.elements.filter(
    (element) => element !== pixels && element.tag < Tag.PixelData && !isPrivate(element.tag),
  );
  return renderFrame(
    await loadBulk({ ...object, dataSet: DataSet.from(needed) }, source),
    frames,
    index,
    options,
  );
}

/** A report, a PDF or a video is shown as what it is. */
export function documentBody(
  image: OpenImage,
  accepted: MediaType[],
  reply: FastifyReply,
): Body | undefined {
  const { dataSet, transferSyntax } = image.object;
  const document = isPdf(dataSet) ? dataSet.get(Tag.EncapsulatedDocument) : undefined;
  const only = (
    contentType: string,
    content: () => AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  ) => {
    if (!negotiate(accepted, [contentType.replace(/;.*/, '').toLowerCase()]))
      throw notAcceptable(contentType);
    return { contentType, body: chunksOf(content()) };
  };
  if (document) {
    const length = dataSet.number(Tag.EncapsulatedDocumentLength);
    const isPadded = length !== undefined && length + 1 === lengthOf(document);
    return only('application/pdf', () =>
      valueBytes(image, document, isPadded ? { offset: 0, length } : undefined),
    );
  }
  const { frames } = image;
  if (frames && encodingOf(transferSyntax).video)
    return only(mediaTypeOf(transferSyntax), () => frames.stream(0));
  if (!reportKindOf(dataSet.string(Tag.SOPClassUID) ?? '')) return undefined;
  reply.header('content-security-policy', REPORT_POLICY);
  try {
    return only('text/html; charset=utf-8', () => [
      Buffer.from(renderReportHtml(readReport(dataSet))),
    ]);
  } catch (error) {
    throw error instanceof ReportError
      ? new HttpError(406, `the report cannot be rendered: ${error.message}`)
      : error;
  }
}

/** An instance, or some of its frames. Without a list, a client that takes one picture gets frame 1. */
export async function sendRenderedInstance(
  context: ServiceContext,
  request: FastifyRequest,
  reply: FastifyReply,
) {
  const stored = await instanceFor(context, request);
  const image = await openImage(context, stored);
  const listed = frameIndexes(request, image.frames);
  const accepted = acceptedBy(request);
  const document = listed ? undefined : documentBody(image, accepted, reply);
  if (document) return sendBody(context.log, reply, document);
  const inParts = accepted[0]?.essence === 'multipart/related' || (listed?.length ?? 0) > 1;
  const options = pictureOptions(reply, inParts);
  if (!inParts) {
    const body = chunksOf([await picture(image, listed?.[0] ?? 0, options)]);
    return sendBody(context.log, reply, { contentType: options.mediaType, body });
  }
  const parts = pictureParts(image, listed, options, instanceUrl(request.baseUrl, stored));
  return sendBody(context.log, reply, writeMultipart(options.mediaType, parts));
}

async function* pictureParts(
  image: OpenImage,
  listed: number[] | undefined,
  options: RenderOptions,
  url: string,
): AsyncGenerator<OutgoingPart> {
  for (const index of listed ?? Array(image.frames?.count ?? 1).keys()) {
    yield {
      contentType: options.mediaType,
      location: `${url}/frames/${index + 1}/rendered`,
      body: [await picture(image, index, options)],
    };
  }
}

function isDrawable({
  sopClassUid,
  transferSyntaxUid,
}: Pick<Group, 'sopClassUid' | 'transferSyntaxUid'>): boolean {
  return (
    (lookupSopClass(sopClassUid)?.kind ?? 'image') === 'image' &&
    canTranscode(transferSyntaxUid, NATIVE)
  );
}

async function* images(context: ServiceContext, selection: Selection, skip = 0) {
  let skipped = 0;
  for await (const stored of selectObjects(context.database, selection)) {
    if (!isDrawable(stored) || skipped++ < skip) continue;
    const image = await openImage(context, stored);
    if (image.frames) yield { stored, image };
  }
}

/** Every frame of every image of a study or a series. */
export async function sendRenderedImages(
  context: ServiceContext,
  request: FastifyRequest,
  reply: FastifyReply,
) {
  const { selection, groups } = await selectionFor(context, request);
  const options = pictureOptions(reply, true);
  if (!groups.some(isDrawable)) throw new HttpError(406, 'there is no image to render');
  async function* parts() {
    for await (const { stored, image } of images(context, selection)) {
      yield* pictureParts(image, undefined, options, instanceUrl(request.baseUrl, stored));
    }
  }
  return sendBody(context.log, reply, writeMultipart(options.mediaType, parts()));
}

/** The middle image, as the first of a stack is often nearly empty. */
export async function sendThumbnail(
  context: ServiceContext,
  request: FastifyRequest,
  reply: FastifyReply,
) {
  const { selection, groups } = await selectionFor(context, request);
  const { viewport = THUMBNAIL, ...options } = pictureOptions(reply, false);
  for await (const { image } of images(
    context,
    selection,
    Math.floor(countOf(groups.filter(isDrawable)) / 2),
  )) {
    const index =
      frameIndexes(request, image.frames)?.[0] ?? Math.floor((image.frames?.count ?? 0) / 2);
    const body = chunksOf([await picture(image, index, { ...options, viewport })]);
    return sendBody(context.log, reply, { contentType: options.mediaType, body });
  }
  throw new HttpError(
    404,
    `${targetOf(request).instance ? 'the instance is' : 'there is'} no image to make a thumbnail of`,
  );
}
