import type { ServiceContext } from '@gantry/runtime';
import { HttpError } from '@gantry/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Level } from '../index/query/levels.ts';
import type { Ingest } from '../store/ingest.ts';
import { readable, searchable } from './access.ts';
import { asHttpError } from './errors.ts';
import { parametersOf } from './http/respond.ts';
import { search } from './qido/search.ts';
import { store } from './stow/store.ts';
import { sendAllBulkData, sendBulkData } from './wado/bulk-data.ts';
import { sendDump } from './wado/dump.ts';
import { sendFrames } from './wado/frames.ts';
import { sendInstances } from './wado/instances.ts';
import { sendMetadata } from './wado/metadata.ts';
import { sendRenderedImages, sendRenderedInstance, sendThumbnail } from './wado/rendered.ts';
import { sendByUri } from './wado/uri.ts';

export const STUDY = '/dicomweb/studies/:study';
export const SERIES = `${STUDY}/series/:series`;
export const INSTANCE = `${SERIES}/instances/:instance`;
const FRAMES = `${INSTANCE}/frames/:frames`;

const searches: [Level, string[]][] = [
  ['STUDY', ['/dicomweb/studies']],
  ['SERIES', ['/dicomweb/series', `${STUDY}/series`]],
  ['IMAGE', ['/dicomweb/instances', `${STUDY}/instances`, `${SERIES}/instances`]],
];

type Retrieval = (
  context: ServiceContext,
  request: FastifyRequest,
  reply: FastifyReply,
) => Promise<unknown>;

const below = (suffix: string, ...paths: string[]) => paths.map((path) => `${path}/${suffix}`);

const retrievals: [Retrieval, string[]][] = [
  [sendInstances, [STUDY, SERIES, INSTANCE]],
  [sendMetadata, below('metadata', STUDY, SERIES, INSTANCE)],
  [sendFrames, [FRAMES]],
  [sendAllBulkData, below('bulkdata', STUDY, SERIES, INSTANCE)],
  [sendBulkData, below('bulk/*', INSTANCE)],
  [sendRenderedImages, below('rendered', STUDY, SERIES)],
  [sendRenderedInstance, below('rendered', INSTANCE, FRAMES)],
  [sendThumbnail, below('thumbnail', STUDY, SERIES, INSTANCE, FRAMES)],
  [sendDump, below('dump', INSTANCE)],
];

export function registerDicomweb(ingest: Ingest): void {
  const { context } = ingest;
  for (const [level, paths] of searches) {
    for (const path of paths)
      context.http.get(path, searchable, (request, reply) =>
        search(context, level, request, reply),
      );
  }
  for (const [send, paths] of retrievals) {
    for (const path of paths)
      context.http.get(path, readable, (request, reply) => {
        // To pass over it would give out what the client takes for de-identified.
        if (send !== sendInstances && parametersOf(request).has('deidentify'))
          throw new HttpError(400, 'only whole instances can be de-identified');
        return send(context, request, reply).catch(asHttpError);
      });
  }
  context.http.get('/wado', readable, (request, reply) =>
    sendByUri(context, request, reply).catch(asHttpError),
  );
  context.http.register(async (uploads) => {
    // The handler reads the body itself, as a stream.
    uploads.removeAllContentTypeParsers();
    uploads.addContentTypeParser('*', (_request, _body, done) => done(null));
    // Fastify refuses `type=application/dicom` without quotes, so it is not shown the real header.
    uploads.addHook('onRequest', async (request) => {
      request.headers = { 'content-type': 'application/octet-stream' };
    });
    const creatable = {
      config: { access: { resourceType: 'ImagingStudy', interaction: 'c' } },
    } as const;
    for (const path of ['/dicomweb/studies', STUDY])
      uploads.post(path, creatable, (request, reply) => store(ingest, request, reply));
  });
}
