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
import { DataSetSource, type StoredFile } from './data-set-source.ts';
import type { StoredObject } from './stored-object.ts';

/** `signed` is the corrected view with the site's signature, once there is one. */
export type View = 'received' | 'corrected' | 'signed';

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

const UNLIMITED = { maxHeaderBytes: Infinity, maxInflatedBytes: Infinity };

export function dataSetSource(blobs: BlobStore, file: StoredFile): DataSetSource {
  return new DataSetSource(blobs, file);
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
