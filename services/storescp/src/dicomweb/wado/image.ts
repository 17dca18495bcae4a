import { type Frames, locateFrames, pixelElement } from '@gantry/dicom/pixels';
import { HttpError, type ServiceContext } from '@gantry/runtime';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { openParts } from '../../deliver/open.ts';
import { WHOLE_READ_BYTES } from '../../files/checked-source.ts';
import { type SelectedObject, selectObjects } from '../../index/query/selection.ts';
import type { StoredObject } from '../../index/stored-object.ts';
import type { OpenHeader } from '../../integrity/open-file.ts';
import { openFileForParts } from '../../integrity/open-file.ts';
import type { Target } from '../access.ts';
import { selectionFor } from '../access.ts';

/** The one instance that the request's path names. */
export async function instanceFor(
  context: ServiceContext,
  request: FastifyRequest,
  target?: Target,
): Promise<SelectedObject> {
  const { selection } = await selectionFor(context, request, target);
  for await (const stored of selectObjects(context.database, selection)) return stored;
  throw new HttpError(404, 'there is no such instance');
}

export interface OpenImage extends OpenHeader {
  /** Undefined if the instance has no pixel data. */
  frames: Frames | undefined;
}

const REMEMBERED_IMAGES = 8;
const REMEMBER_MILLISECONDS = 60_000;
const remembered = new Map<string, Promise<OpenImage>>();

async function readImage(context: ServiceContext, stored: StoredObject): Promise<OpenImage> {
  const header = await openParts(context, stored, 'corrected');
  const { object, source } = header;
  return {
    ...header,
    frames: pixelElement(object.dataSet) && (await locateFrames(object, source)),
  };
}

/** A viewer asks for the frames of a large image one by one, so where they lie is remembered. */
export async function openImage(context: ServiceContext, stored: StoredObject): Promise<OpenImage> {
  if (stored.size <= WHOLE_READ_BYTES) return readImage(context, stored);
  const key = `${stored.blobKey} ${stored.revision}`;
  const known = remembered.get(key);
  if (known) return openFileForParts(context, stored).then(() => known);
  const image = readImage(context, stored);
  const forget = () => remembered.delete(key);
  image.then(() => setTimeout(forget, REMEMBER_MILLISECONDS).unref(), forget);
  remembered.set(key, image);
  for (const oldest of [...remembered.keys()].slice(0, -REMEMBERED_IMAGES))
    remembered.delete(oldest);
  return image;
}

const framesParameter = z.object({
  frames: z
    .string()
    .regex(/^[1-9]\d{0,8}(,[1-9]\d{0,8})*$/, 'must be numbers from 1, joined by commas')
    .optional(),
});

/** The frames that the path lists, counted from 0; undefined if it has no list. */
export function frameIndexes(
  request: FastifyRequest,
  frames: Frames | undefined,
): number[] | undefined {
  const numbers = framesParameter.parse(request.params).frames?.split(',').map(Number);
  const missing = numbers?.find((number) => number > (frames?.count ?? 0));
  if (missing)
    throw new HttpError(
      404,
      `there is no frame ${missing}: the instance has ${frames?.count ?? 0}`,
    );
  return numbers?.map((number) => number - 1);
}
