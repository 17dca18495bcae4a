import {
  type ByteSource,
  createFileMeta,
  type DicomObject,
  readHeader,
  streamDicom,
  writeFileHeader,
} from '@gantry/dicom';
import type { BlobStore } from '@gantry/runtime';
import { correctedDataSet } from '../corrections/corrections.ts';
import { attachSignature, spliceSignature } from '../signing/attach.ts';
import type { StoredObject } from './stored-object.ts';

/** `signed` is the corrected view with the site's signature, once there is one. */
export type View = 'received' | 'corrected' | 'signed';

export type StoredFile = Pick<
  StoredObject,
  'blobKey' | 'dataSetOffset' | 'size' | 'transferSyntaxUid'
>;

export interface OpenHeader {
  /** With its bulk values left in `source`. */
  object: DicomObject;
  source: ByteSource;
  altered: boolean;
}

export interface OpenObject {
  transferSyntaxUid: string;
  /** The preamble and the meta information, which make a Part 10 file of the data set. */
  fileHeader: Buffer;
  dataSet: AsyncIterable<Buffer>;
  altered: boolean;
}

/** One read serves the header and the pixels of an image of this size. */
const WHOLE_READ_BYTES = 2 ** 20;
const UNLIMITED = { maxHeaderBytes: Infinity, maxInflatedBytes: Infinity };

function cutShort(file: StoredFile): Error {
  return new Error(`the stored file ${file.blobKey} is shorter than the index says`);
}

async function* readRange(blobs: BlobStore, file: StoredFile, start: number, end: number) {
  let position = start;
  const range = { start: file.dataSetOffset + start, end: file.dataSetOffset + end };
  const chunks: AsyncIterable<Buffer> = await blobs.read(file.blobKey, range);
  for await (const chunk of chunks) {
    position += chunk.length;
    yield chunk;
  }
  if (position < end) throw cutShort(file);
}

/** The stored data set, from its first byte. Reading fails if the file has been cut short. */
export function dataSetSource(blobs: BlobStore, file: StoredFile) {
  const size = file.size - file.dataSetOffset;
  let whole: Promise<Buffer> | undefined;
  return {
    size,
    async *read(start: number, end: number): AsyncGenerator<Buffer> {
      if (size > WHOLE_READ_BYTES) return yield* readRange(blobs, file, start, Math.min(end, size));
      whole ??= blobs.readBytes(file.blobKey, { start: file.dataSetOffset, end: file.size });
      const bytes = await whole;
      if (bytes.length < size) throw cutShort(file);
      yield bytes.subarray(start, end);
    },
  };
}

export async function readStoredHeader(blobs: BlobStore, file: StoredFile): Promise<OpenHeader> {
  const source = dataSetSource(blobs, file);
  const options = { transferSyntax: file.transferSyntaxUid, limits: UNLIMITED };
  const object = await readHeader(source, { ...options, format: 'dataSet' });
  return { object, source, altered: false };
}

/** The same for one revision of an instance, whenever it is asked for: a signature rests on it. */
export async function openHeader(
  blobs: BlobStore,
  stored: StoredObject,
  view: View,
): Promise<OpenHeader> {
  const header = await readStoredHeader(blobs, stored);
  if (view === 'received') return header;
  const { object, source } = header;
  const corrected = stored.corrections && correctedDataSet(object.dataSet, stored.corrections);
  const dataSet = corrected ?? object.dataSet;
  const signature = view === 'signed' ? stored.signature : null;
  if (signature) attachSignature(dataSet, signature);
  return { object: { ...object, dataSet }, source, altered: Boolean(corrected ?? signature) };
}

export async function openObject(
  blobs: BlobStore,
  stored: StoredObject,
  view: View,
): Promise<OpenObject> {
  const { transferSyntaxUid, sopClassUid, sopInstanceUid, signature } = stored;
  const meta = createFileMeta({ transferSyntax: transferSyntaxUid, sopClassUid, sopInstanceUid });
  const file = { transferSyntaxUid, fileHeader: writeFileHeader(meta) };
  const bytes = () => dataSetSource(blobs, stored).read(0, stored.size - stored.dataSetOffset);
  if (view === 'received' || !stored.corrections) {
    if (view !== 'signed' || !signature) return { ...file, dataSet: bytes(), altered: false };
    const spliced = spliceSignature(bytes(), signature);
    if (spliced) return { ...file, dataSet: spliced, altered: true };
  }
  const { object, source, altered } = await openHeader(blobs, stored, view);
  const dataSet = altered ? streamDicom(object, source, { format: 'dataSet' }) : bytes();
  return { ...file, dataSet, altered };
}
