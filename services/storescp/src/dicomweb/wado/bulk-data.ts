import {
  type ByteRange,
  type DataElement,
  type DataSet,
  parseTag,
  streamBulk,
  Tag,
  toDicomJson,
  vrInfo,
} from '@gantry/dicom';
import { isEncapsulated, locateFrames } from '@gantry/dicom/pixels';
import { HttpError, type ServiceContext } from '@gantry/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { openParts } from '../../deliver/open.ts';
import { MAX_INLINE_BYTES } from '../../index/attributes.ts';
import { type Selection, selectObjects } from '../../index/query/selection.ts';
import type { OpenHeader } from '../../integrity/open-file.ts';
import { covers, partTypeOf } from '../../multipart/media-types.ts';
import { selectionFor, viewOf } from '../access.ts';
import { type OutgoingPart, writeMultipart } from '../http/multipart-writer.ts';
import { acceptedBy, chunksOf, notAcceptable, sendBody } from '../http/respond.ts';
import { instanceUrl } from '../links.ts';
import { frameFormat, frameParts, framesBody, NATIVE, OCTET_STREAM } from './frames.ts';
import { instanceFor } from './image.ts';

/** Follows a path of tags and item indexes, such as `54000100/0/54001010`. */
function resolve(
  dataSet: DataSet | undefined,
  [name = '', index, ...rest]: readonly string[],
): [DataElement, DataSet] {
  const element = dataSet?.get(parseTag(name) ?? -1);
  if (element?.kind === 'sequence' && index) return resolve(element.items[Number(index)], rest);
  if (dataSet && element && element.kind !== 'sequence' && !index) return [element, dataSet];
  throw new HttpError(404, 'the instance has no such bulk data');
}

export function lengthOf(element: DataElement): number {
  return element.kind === 'bulk'
    ? element.length
    : element.kind === 'value'
      ? element.bytes.length
      : 0;
}

/** A native value, or a range of it, in little endian. */
export async function* valueBytes(
  { object, source }: OpenHeader,
  element: DataElement,
  range: ByteRange = { offset: 0, length: lengthOf(element) },
) {
  if (element.kind === 'value')
    yield element.bytes.subarray(range.offset, range.offset + range.length);
  if (element.kind === 'bulk')
    yield* streamBulk(object, source, element, [
      { ...range, offset: element.offset + range.offset },
    ]);
}

/** One range of RFC 9110 14.1.2. Any other form is ignored, as is one that would cut a swapped word. */
function rangeOf(
  request: FastifyRequest,
  reply: FastifyReply,
  element: DataElement,
): ByteRange | undefined {
  const [, first = '', last = ''] = /^bytes=(\d*)-(\d*)$/.exec(request.headers.range ?? '') ?? [];
  const swapped = element.kind === 'bulk' && element.bigEndian && vrInfo[element.vr].wordSize > 1;
  if (swapped || (!first && !last)) return undefined;
  const size = lengthOf(element);
  const offset = first ? Number(first) : Math.max(0, size - Number(last));
  const end = first && last ? Math.min(size, Number(last) + 1) : size;
  if (offset >= end) {
    reply.header('content-range', `bytes */${size}`);
    throw new HttpError(416, `the value has ${size} bytes`);
  }
  reply.code(206).header('content-range', `bytes ${offset}-${end - 1}/${size}`);
  return { offset, length: end - offset };
}

export function isPdf(dataSet: DataSet): boolean {
  return dataSet.string(Tag.MIMETypeOfEncapsulatedDocument)?.toLowerCase() === 'application/pdf';
}

export async function sendBulkData(
  context: ServiceContext,
  request: FastifyRequest,
  reply: FastifyReply,
) {
  const path = z.object({ '*': z.string() }).parse(request.params)['*'].split('/');
  const stored = await instanceFor(context, request);
  const parsed = await openParts(context, stored, viewOf(request));
  const [element, owner] = resolve(parsed.object.dataSet, path);
  if (isEncapsulated(element)) {
    const frames = await locateFrames({ ...parsed.object, dataSet: owner }, parsed.source);
    const indexes = [...Array(frames.count).keys()];
    return sendBody(
      context.log,
      reply,
      framesBody(request, frames, indexes, instanceUrl(request.baseUrl, stored)),
    );
  }
  // The type that an object claims for its document is believed only where a browser is safe with it.
  const types =
    element.tag === Tag.EncapsulatedDocument && isPdf(owner)
      ? [OCTET_STREAM, 'application/pdf']
      : [OCTET_STREAM];
  for (const range of acceptedBy(request)) {
    const partType = partTypeOf(range);
    const contentType = types.find((type) => covers(partType ?? range.essence, type));
    if (!contentType) continue;
    const body = chunksOf(valueBytes(parsed, element, rangeOf(request, reply, element)));
    return sendBody(
      context.log,
      reply,
      partType ? writeMultipart(contentType, [{ contentType, body }]) : { contentType, body },
    );
  }
  throw notAcceptable(`${OCTET_STREAM}, alone or in multipart/related`);
}

function bulkPaths(dataSet: DataSet): (readonly string[])[] {
  const paths: (readonly string[])[] = [];
  toDicomJson(dataSet, {
    maxInlineBytes: MAX_INLINE_BYTES,
    bulkDataUri: (path) => String(paths.push(path)),
  });
  return paths;
}

/** Every value that the metadata of the instances gives a BulkDataURI for. */
export async function sendAllBulkData(
  context: ServiceContext,
  request: FastifyRequest,
  reply: FastifyReply,
  permitted?: Selection,
) {
  const selection = permitted ?? (await selectionFor(context, request)).selection;
  const view = viewOf(request) === 'received' ? 'received' : 'corrected';
  const accepted = acceptedBy(request).filter((range) =>
    covers(partTypeOf(range) ?? '', OCTET_STREAM),
  );
  if (accepted.length === 0) throw notAcceptable(`multipart/related; type="${OCTET_STREAM}"`);
  async function* parts(): AsyncGenerator<OutgoingPart> {
    for await (const stored of selectObjects(context.database, selection)) {
      const url = instanceUrl(request.baseUrl, stored);
      const parsed = await openParts(context, stored, view);
      for (const path of bulkPaths(parsed.object.dataSet)) {
        const [element, owner] = resolve(parsed.object.dataSet, path);
        const location = `${url}/bulk/${path.join('/')}`;
        if (!isEncapsulated(element)) {
          yield {
            contentType: `${OCTET_STREAM}; transfer-syntax=${NATIVE}`,
            location,
            body: valueBytes(parsed, element),
          };
          continue;
        }
        const frames = await locateFrames({ ...parsed.object, dataSet: owner }, parsed.source);
        const { transferSyntax } = frameFormat(accepted, frames, frames.count);
        for await (const part of frameParts(
          frames,
          Array(frames.count).keys(),
          transferSyntax,
          url,
        ))
          yield { ...part, location };
      }
    }
  }
  return sendBody(context.log, reply, writeMultipart(OCTET_STREAM, parts()));
}
