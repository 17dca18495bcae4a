import { dumpPieces } from '@gantry/dicom/dump';
import type { ServiceContext } from '@gantry/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { openHeader } from '../../deliver/open.ts';
import { openFileForParts } from '../../integrity/open-file.ts';
import { viewOf } from '../access.ts';
import { sendBody } from '../http/respond.ts';
import { instanceFor } from './image.ts';

/** What `gantry dcmdump` prints for the instance. */
export async function sendDump(
  context: ServiceContext,
  request: FastifyRequest,
  reply: FastifyReply,
) {
  const view = viewOf(request);
  const stored = await instanceFor(context, request);
  const { object } = await openHeader(
    context,
    stored,
    view,
    await openFileForParts(context, stored),
  );
  async function* body() {
    yield* dumpPieces(object);
  }
  return sendBody(context.log, reply, {
    contentType: 'text/plain; charset=utf-8',
    body: body(),
    compress: true,
  });
}
