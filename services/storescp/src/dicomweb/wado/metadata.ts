import { createHash } from 'node:crypto';
import type { ServiceContext } from '@gantry/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { metadataOf } from '../../catalog/metadata.ts';
import { openHeader } from '../../outgoing/open.ts';
import { type HasMetadata, metadataColumns, withMetadata } from '../../query/metadata.ts';
import { type Selection, selectObjects, selectPages } from '../../retrieve/selection.ts';
import { surveyFor, viewOf } from '../access.ts';
import { dataSetsBody, dataSetTypeFor } from '../data-sets.ts';
import { sendBody } from '../http/respond.ts';
import { instanceUrl, withBulkLinks } from '../links.ts';

async function* indexed({ database }: ServiceContext, selection: Selection, baseUrl: string) {
  for await (const page of selectPages<HasMetadata>(database, selection, metadataColumns)) {
    for await (const batch of withMetadata(database, page)) {
      yield batch.map(([row, text]) => withBulkLinks(text, instanceUrl(baseUrl, row)));
    }
  }
}

async function* received(
  { database, blobs }: ServiceContext,
  selection: Selection,
  baseUrl: string,
) {
  for await (const stored of selectObjects(database, selection)) {
    const { object } = await openHeader(blobs, stored, 'received');
    const place = { studyInstanceUid: stored.studyUid, seriesInstanceUid: stored.seriesUid };
    const text = metadataOf(object.dataSet, place).replace(
      /(?<="BulkDataURI":"bulk\/[^"]*)"/g,
      '?view=received"',
    );
    yield [withBulkLinks(text, instanceUrl(baseUrl, stored))];
  }
}

/** Served from the index, which every correction rewrites, so there is no cache to go stale. */
export async function sendMetadata(
  context: ServiceContext,
  request: FastifyRequest,
  reply: FastifyReply,
) {
  const type = dataSetTypeFor(request);
  const source = viewOf(request) === 'received' ? received : indexed;
  const { selection, groups } = await surveyFor(context, request);
  const state = JSON.stringify([type, request.baseUrl, groups]);
  const etag = `W/"${createHash('sha256').update(state).digest('base64url').slice(0, 22)}"`;
  reply.header('etag', etag);
  if (request.headers['if-none-match']?.includes(etag)) return reply.code(304).send();
  return sendBody(
    context.log,
    reply,
    dataSetsBody(type, source(context, selection, request.baseUrl)),
  );
}
