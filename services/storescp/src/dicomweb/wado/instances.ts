import { encodingOf, TransferSyntax } from '@gantry/dicom';
import { canTranscode } from '@gantry/dicom/pixels';
import { HttpError, type ServiceContext } from '@gantry/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { countSent } from '../../deliver/metrics.ts';
import { prepareAll, type SendOptions } from '../../deliver/representation.ts';
import { type Selection, selectObjects } from '../../index/query/selection.ts';
import { covers, type MediaType, partTypeOf } from '../../multipart/media-types.ts';
import { selectionFor, targetOf, viewOf } from '../access.ts';
import { refuseDamaged } from '../errors.ts';
import { type OutgoingPart, writeMultipart } from '../http/multipart-writer.ts';
import { acceptedBy, chunksOf, notAcceptable, sendBody } from '../http/respond.ts';
import { instanceUrl } from '../links.ts';
import { sendAllBulkData } from './bulk-data.ts';
import { deidentified } from './deidentified.ts';
import { sendZip } from './zip.ts';

const DICOM = 'application/dicom';

type Packaging = 'multipart' | 'file' | 'zip' | 'bulk';

function packagingOf(range: MediaType, isInstance: boolean): Packaging | undefined {
  const partType = partTypeOf(range);
  if (partType)
    return covers(partType, DICOM)
      ? 'multipart'
      : partType === 'application/octet-stream'
        ? 'bulk'
        : undefined;
  if (range.essence === 'application/zip') return 'zip';
  return isInstance && covers(range.essence, DICOM) ? 'file' : undefined;
}

/**
 * PS3.18 8.7.3.4: a client that names no transfer syntax gets Explicit VR Little Endian, unless the
 * instance is lossy or cannot be decoded. One that asks for anything gets it as stored.
 */
export function syntaxesOf(range: MediaType, stored: string, received: boolean): string[] {
  const named = range.parameters.get('transfer-syntax');
  if (named && named !== '*')
    return canTranscode(stored, named) && (named === stored || !encodingOf(named).lossy)
      ? [named]
      : [];
  const { lossy, native } = encodingOf(stored);
  const keeps = range.essence === 'application/zip' ? !native : lossy || range.essence === '*/*';
  const asStored = named === '*' || received || keeps;
  return asStored ? [stored] : [...new Set([TransferSyntax.ExplicitVRLittleEndian, stored])];
}

async function* parts(
  context: ServiceContext,
  baseUrl: string,
  selection: Selection,
  options: SendOptions,
): AsyncGenerator<OutgoingPart> {
  for await (const { stored, open } of prepareAll(
    context,
    selectObjects(context.database, selection),
    () => options,
  )) {
    const { transferSyntaxUid, chunks } = await open().catch((error) => {
      countSent(context, 'wado', 'http', 'failed');
      throw error;
    });
    countSent(context, 'wado', 'http', 'sent');
    yield {
      contentType: `${DICOM}; transfer-syntax=${encodeURIComponent(transferSyntaxUid)}`,
      location: options.alterations ? undefined : instanceUrl(baseUrl, stored),
      body: chunks,
    };
  }
}

/** A study, a series or an instance, as Part 10 files. */
export async function sendInstances(
  context: ServiceContext,
  request: FastifyRequest,
  reply: FastifyReply,
) {
  const view = viewOf(request);
  const { selection: whole, groups } = await selectionFor(context, request);
  const isInstance = targetOf(request).instance !== undefined;
  const accepted = acceptedBy(request);
  const packaging = accepted.map((range) => packagingOf(range, isInstance)).find(Boolean);
  if (!packaging) throw notAcceptable(`multipart/related; type="${DICOM}", or application/zip`);
  refuseDamaged(groups);
  const cleaned = await deidentified(context, reply, whole);
  const { selection, alterations, name } = { selection: whole, ...cleaned };
  if (cleaned && packaging === 'bulk')
    throw notAcceptable(`${DICOM} files alone, if it is de-identified`);
  if (packaging === 'bulk') return sendAllBulkData(context, request, reply, selection);
  request.audit.kind = 'instances-retrieved';

  const ranges = accepted.filter((range) => packagingOf(range, isInstance) === packaging);
  const transferSyntaxes = ({ transferSyntaxUid }: { transferSyntaxUid: string }) => {
    const all = ranges.flatMap((range) =>
      syntaxesOf(range, transferSyntaxUid, view === 'received'),
    );
    const takesAny = ranges.some((range) =>
      ['*', transferSyntaxUid].includes(range.parameters.get('transfer-syntax') ?? ''),
    );
    return takesAny ? [transferSyntaxUid] : all;
  };
  const stranded = groups.find((group) => transferSyntaxes(group).length === 0);
  if (stranded) {
    const stored = stranded.transferSyntaxUid;
    throw new HttpError(
      406,
      `what is stored in ${stored} cannot be sent in that transfer syntax: ask for transfer-syntax=*`,
    );
  }

  const options: SendOptions = {
    // The site's signature would name it.
    view: cleaned && view === 'signed' ? 'corrected' : view,
    ...{ format: 'file', transferSyntaxes, alterations },
  };
  if (packaging === 'zip') return sendZip(context, reply, selection, options, name);
  const files = parts(context, request.baseUrl, selection, options);
  if (packaging === 'multipart') return sendBody(context.log, reply, writeMultipart(DICOM, files));
  const { done, value: file } = await files.next();
  if (done) throw new HttpError(404, 'there is no such instance');
  return sendBody(context.log, reply, { contentType: file.contentType, body: chunksOf(file.body) });
}
