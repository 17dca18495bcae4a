import { HttpError } from '@gantry/runtime';
import type { FastifyRequest } from 'fastify';
import { parseMediaType } from '../../multipart/media-types.ts';
import { readMultipart } from '../../multipart/reader.ts';
import { DICOM_JSON } from '../data-sets.ts';
import { Assembly, type Upload } from './assembly.ts';

const DICOM = 'application/dicom';

/** The instances in the body of a STOW-RS request. Each file is valid until the next is asked for. */
export async function* uploadsOf(request: FastifyRequest): AsyncGenerator<Upload> {
  const { essence, parameters } = parseMediaType(request.raw.headers['content-type'] ?? '');
  // What a refusal leaves unread must not end the connection before the answer is out.
  const body = request.raw.iterator({ destroyOnReturn: false });
  if ((request.headers['content-encoding'] ?? 'identity') !== 'identity') {
    throw new HttpError(415, 'the body must have no Content-Encoding');
  }
  if (essence === DICOM) return yield { file: body };
  const type = parseMediaType(parameters.get('type') ?? DICOM).essence;
  if (essence !== 'multipart/related' || (type !== DICOM && type !== DICOM_JSON)) {
    throw new HttpError(
      415,
      `the body must be multipart/related with type "${DICOM}" or "${DICOM_JSON}"`,
    );
  }
  const boundary = parameters.get('boundary');
  if (!boundary) throw new HttpError(400, 'Content-Type has no boundary');

  const assembly = new Assembly();
  for await (const part of readMultipart(body, boundary)) {
    const partType = parseMediaType(part.headers.get('content-type') ?? type);
    if (partType.essence === DICOM || type === DICOM) yield { file: part.body };
    else await assembly.add(part, partType);
  }
  yield* assembly.uploads();
}
