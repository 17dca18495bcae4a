import { createHash } from 'node:crypto';
import type { ServiceContext } from '@gantry/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { openParts } from '../../deliver/open.ts';
import { metadataOf } from '../../index/metadata.ts';
import { type Selection, selectMetadata, selectObjects } from '../../index/query/selection.ts';
import { selectionFor, viewOf } from '../access.ts';
import { dataSetsBody, dataSetTypeFor } from '../data-sets.ts';
import { sendBody } from '../http/respond.ts';
import { instanceUrl, withBulkLinks } from '../links.ts';

async function* indexed({ database }: ServiceContext, selection: Selection, baseUrl: string) {
  for await (const batch of selectMetadata(database, selection)) {
    yield batch.map(([row, text]) => withBulkLinks(text, instanceUrl(baseUrl, row)));
  }
}

async function* received(context: ServiceContext, selection: Selection, baseUrl: string) {
  for await (const stored of selectObjects(context.database, selection)) {
    const { object } = await openParts(context, stored, 'received');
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
  const { selection, groups } = await selectionFor(context, request);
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
