import {
  DicomError,
  encodingOf,
  fromDicomJson,
  Tag,
  TransferSyntax,
  tagToHex,
  type Writable,
  writeDicom,
} from '@gantry/dicom';
import { ImageImportError, importImage, readJpeg } from '@gantry/dicom/image-import';
import { compressions } from '@gantry/dicom/pixels';
import { HttpError } from '@gantry/runtime';
import { z } from 'zod';
import type { MediaType } from '../../multipart/media-types.ts';
import type { IncomingPart } from '../../multipart/reader.ts';
import { DICOM_JSON } from '../data-sets.ts';
import { chunksOf } from '../http/respond.ts';
import { OCTET_STREAM } from '../wado/frames.ts';

/** A Part 10 file, or why there is none. */
export type Upload =
  | { file: AsyncIterable<Buffer> }
  | { problem: string; sopClassUid?: string; sopInstanceUid?: string };

interface BulkPart {
  type: MediaType;
  bytes: Buffer;
}

/** Parts refer to each other in any order, so they are held in memory. Part 10 files are not. */
const MAX_ASSEMBLED_BYTES = 128 * 2 ** 20;
const PART_OVERHEAD_BYTES = 1024;

const attribute = z.looseObject({
  Value: z.array(z.unknown()).optional(),
  BulkDataURI: z.string().optional(),
});
const metadataPart = z.array(z.record(z.string(), attribute));
type Metadata = z.infer<typeof metadataPart>[number];

function parseMetadata(bytes: Buffer): Metadata[] {
  let json: unknown;
  try {
    json = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch {
    throw new HttpError(400, `a part of type ${DICOM_JSON} is not JSON in UTF-8`);
  }
  return metadataPart.parse([json].flat());
}

function compressedSyntax({ essence, parameters }: MediaType): string {
  const named = parameters.get('transfer-syntax');
  const uid = named ?? [...compressions].find(([, { mediaType }]) => mediaType === essence)?.[0];
  if (uid && encodingOf(uid).encapsulated) return uid;
  throw new DicomError('unsupported', `${essence} needs a transfer-syntax that encapsulates it`);
}

/** The instances of a request that sends metadata and bulk data apart (PS3.18 10.5.2). */
export class Assembly {
  readonly #metadata: Metadata[] = [];
  readonly #bulk = new Map<string, BulkPart[]>();
  #length = 0;

  async add({ headers, body }: IncomingPart, type: MediaType): Promise<void> {
    const chunks: Buffer[] = [];
    this.#count(PART_OVERHEAD_BYTES);
    for await (const chunk of body) {
      this.#count(chunk.length);
      chunks.push(chunk);
    }
    const bytes = Buffer.concat(chunks);
    if (type.essence === DICOM_JSON || type.essence === 'application/json') {
      for (const metadata of parseMetadata(bytes)) this.#metadata.push(metadata);
      return;
    }
    const location = headers.get('content-location');
    if (!location)
      throw new HttpError(400, `a part of type ${type.essence} has no Content-Location`);
    this.#bulk.set(location, [...(this.#bulk.get(location) ?? []), { type, bytes }]);
  }

  *uploads(): Generator<Upload> {
    for (const metadata of this.#metadata) {
      try {
        yield { file: chunksOf([writeDicom(this.#assemble(metadata))]) };
      } catch (error) {
        if (!(error instanceof DicomError || error instanceof ImageImportError)) throw error;
        const [sopClassUid, sopInstanceUid] = [Tag.SOPClassUID, Tag.SOPInstanceUID].map((tag) =>
          String(metadata[tagToHex(tag)]?.Value?.[0] ?? ''),
        );
        yield { problem: error.message, sopClassUid, sopInstanceUid };
      }
    }
  }

  #count(length: number): void {
    this.#length += length;
    if (this.#length <= MAX_ASSEMBLED_BYTES) return;
    const limit = `${MAX_ASSEMBLED_BYTES / 2 ** 20} MiB`;
    throw new HttpError(
      413,
      `metadata and bulk data exceed the limit of ${limit}: send application/dicom`,
    );
  }

  #partsAt(uri: string, tag: number): BulkPart[] {
    const parts = this.#bulk.get(uri);
    if (parts) return parts;
    throw new DicomError('malformed', 'no part has its BulkDataURI as Content-Location', { tag });
  }

  #assemble(metadata: Metadata): Writable {
    const pixelsUri = metadata[tagToHex(Tag.PixelData)]?.BulkDataURI;
    const frames = pixelsUri === undefined ? [] : this.#partsAt(pixelsUri, Tag.PixelData);
    const type = frames[0]?.type;
    const isCompressed = type !== undefined && type.essence !== OCTET_STREAM;
    const dataSet = fromDicomJson(metadata, {
      bulkData: (uri, tag) =>
        isCompressed && uri === pixelsUri
          ? undefined
          : Buffer.concat(this.#partsAt(uri, tag).map((part) => part.bytes)),
    });
    for (const { tag } of dataSet.elements.filter(
      (element) => element.tag < Tag.SpecificCharacterSet,
    ))
      dataSet.delete(tag);
    if (!isCompressed) return { dataSet, transferSyntax: TransferSyntax.ExplicitVRLittleEndian };
    const named = type.parameters.get('transfer-syntax');
    // A camera's JPEG describes its own pixels, so the metadata need not.
    if (type.essence === 'image/jpeg' && (!named || encodingOf(named).lossy)) {
      return importImage(
        frames.map((frame) => readJpeg(frame.bytes)),
        dataSet,
      );
    }
    const fragments = frames.map(({ bytes }) =>
      Buffer.concat([bytes], bytes.length + (bytes.length % 2)),
    );
    return {
      dataSet: dataSet.setFragments(Tag.PixelData, [Buffer.alloc(0), ...fragments]),
      transferSyntax: compressedSyntax(type),
    };
  }
}
