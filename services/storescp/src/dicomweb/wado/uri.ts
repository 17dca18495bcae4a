// WADO-URI, PS3.18 chapter 9.

import type { DicomObject } from '@gantry/dicom';
import { encodingOf, Tag } from '@gantry/dicom';
import type { Viewport } from '@gantry/dicom/pixels';
import type { ServiceContext } from '@gantry/runtime';
import { HttpError } from '@gantry/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { countSent } from '../../deliver/metrics.ts';
import type { SendOptions } from '../../deliver/representation.ts';
import { prepareAll } from '../../deliver/representation.ts';
import type { SelectedObject } from '../../index/query/selection.ts';
import { negotiate, parseAccept, parseMediaType } from '../../multipart/media-types.ts';
import { viewOf } from '../access.ts';
import type { Body } from '../http/respond.ts';
import { chunksOf, notAcceptable, parametersOf, sendBody, warnOfIgnored } from '../http/respond.ts';
import { instanceFor, openImage } from './image.ts';
import { syntaxesOf } from './instances.ts';
import { MAX_VIEWPORT_SIDE } from './render-parameters.ts';
import { documentBody, PICTURES, picture } from './rendered.ts';

const DICOM = 'application/dicom';
const whole = (most: number) => z.coerce.number().int().min(1).max(most).optional();
const uid = z.string().regex(/^[^\0]+$/, 'must be a UID');
const unit = z.coerce.number().min(0).max(1);

const parameters = z
  .object({
    requestType: z.literal('WADO'),
    studyUID: uid,
    seriesUID: uid,
    objectUID: uid,
    contentType: z.string().optional(),
    transferSyntax: z.string().optional(),
    frameNumber: whole(999_999_999),
    imageQuality: whole(100),
    rows: whole(MAX_VIEWPORT_SIDE),
    columns: whole(MAX_VIEWPORT_SIDE),
    region: z
      .string()
      .transform((text): unknown[] => text.split(','))
      .pipe(z.tuple([unit, unit, unit, unit]))
      .refine(
        ([left, top, right, bottom]) => left < right && top < bottom,
        'must be left,top,right,bottom',
      )
      .optional(),
    windowCenter: z.coerce.number().optional(),
    windowWidth: z.coerce.number().positive().optional(),
    // To pass over these would give out other content than was asked for.
    anonymize: z.never('is not supported: use deidentify on WADO-RS').optional(),
    deidentify: z.never('is supported on WADO-RS alone').optional(),
    presentationUID: z.never('presentation states are not applied').optional(),
  })
  .refine(
    ({ windowCenter, windowWidth }) => (windowCenter === undefined) === (windowWidth === undefined),
    {
      path: ['windowWidth'],
      error: 'give both windowCenter and windowWidth, or neither',
    },
  );

type Parameters = z.infer<typeof parameters>;

/** With only one of rows and columns, the other follows from the picture's shape. */
function viewportOf(
  { rows, columns, region }: Parameters,
  { dataSet }: DicomObject,
): Viewport | undefined {
  if (!rows && !columns && !region) return undefined;
  const [left, top, right, bottom] = region ?? [0, 0, 1, 1];
  const [across, down] = [dataSet.number(Tag.Columns) ?? 1, dataSet.number(Tag.Rows) ?? 1];
  const side = (share: number, of: number) => Math.max(1, Math.round(share * of));
  const [width, height] = [side(right - left, across), side(bottom - top, down)];
  return {
    width: columns ?? (rows ? MAX_VIEWPORT_SIDE : width),
    height: rows ?? (columns ? MAX_VIEWPORT_SIDE : height),
    region: { x: Math.floor(left * across), y: Math.floor(top * down), width, height },
  };
}

/** In Explicit VR Little Endian, unless another syntax is named, or the instance is lossy or cannot be decoded. */
async function fileBody(
  context: ServiceContext,
  request: FastifyRequest,
  stored: SelectedObject,
  named?: string,
): Promise<Body> {
  const own = stored.transferSyntaxUid;
  const range = parseMediaType(named ? `${DICOM};transfer-syntax=${named}` : DICOM);
  const transferSyntaxes = () => [
    ...syntaxesOf(range, own, false),
    ...syntaxesOf(parseMediaType(DICOM), own, false),
  ];
  const options: SendOptions = { view: viewOf(request), format: 'file', transferSyntaxes };
  request.audit.kind = 'instances-retrieved';
  for await (const { open } of prepareAll(context, [stored], () => options)) {
    const { chunks } = await open();
    countSent(context, 'wado', 'http', 'sent');
    return { contentType: DICOM, body: chunksOf(chunks) };
  }
  throw new HttpError(404, 'there is no such instance');
}

export async function sendByUri(
  context: ServiceContext,
  request: FastifyRequest,
  reply: FastifyReply,
) {
  const query = parameters.parse(request.query);
  const { studyUID: study, seriesUID: series, objectUID: instance, frameNumber = 1 } = query;
  const stored = await instanceFor(context, request, { study, series, instance });
  const send = (body: Body) => sendBody(context.log, reply, body);
  // A browser's Accept header takes anything, so without contentType each kind of object has its default.
  const accepted = parseAccept(query.contentType);
  const takesFile = accepted.some(({ essence }) => essence === DICOM);
  const file = async () => send(await fileBody(context, request, stored, query.transferSyntax));
  if (accepted[0]?.essence === DICOM) return file();

  const image = await openImage(context, stored);
  const { frames } = image;
  const mediaType = negotiate(accepted, PICTURES);
  const isDocument = !frames || encodingOf(stored.transferSyntaxUid).video;
  const document = isDocument ? documentBody(image, accepted, reply) : undefined;
  if (document) return send(document);
  const hasNoPicture = !frames || (frames.count > 1 && !query.frameNumber);
  if (query.contentType ? takesFile && (!frames || !mediaType) : hasNoPicture) return file();
  if (!mediaType) throw notAcceptable([DICOM, ...PICTURES].join(' or '));
  if (frames && frameNumber > frames.count)
    throw new HttpError(404, `there is no frame ${frameNumber}: the instance has ${frames.count}`);
  if (parametersOf(request).has('annotation')) warnOfIgnored(reply, ['annotation']);
  const { windowCenter: center, windowWidth: width, imageQuality: quality } = query;
  const window =
    center !== undefined && width ? ({ center, width, shape: 'LINEAR' } as const) : undefined;
  const options = { mediaType, quality, window, viewport: viewportOf(query, image.object) };
  return send({
    contentType: mediaType,
    body: chunksOf([await picture(image, frameNumber - 1, options)]),
  });
}
