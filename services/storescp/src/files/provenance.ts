import type { DicomObject, ScanOptions } from '@gantry/dicom';
import {
  createFileMeta,
  type DataSet,
  type FileIdentity,
  IMPLEMENTATION_CLASS_UID,
  readHeader,
  Tag,
  writeFileHeader,
} from '@gantry/dicom';
import type { BlobEntry, BlobStore } from '@gantry/runtime';
import { z } from 'zod';
import type { KeptFile } from './kept-file.ts';

const provenance = z.object({
  sender: z.object({ callingAeTitle: z.string(), calledAeTitle: z.string(), address: z.string() }),
  receivedAt: z.iso.datetime(),
  /** The name of the rules that were in force. Format 1 has none. */
  rules: z.hex().optional(),
  /** Set in a file that compression made: the hash of the data set that was received. */
  receivedSha256: z.hex().optional(),
});

/** What a stored file remembers of its arrival, so that the index can be rebuilt from the files. */
export type Provenance = z.infer<typeof provenance>;

export function storedFileHeader(identity: FileIdentity, origin: Provenance): Buffer {
  const { callingAeTitle, calledAeTitle } = origin.sender;
  const json = JSON.stringify(origin);
  const meta = createFileMeta({ ...identity, sourceAeTitle: calledAeTitle && callingAeTitle })
    .set(Tag.PrivateInformationCreatorUID, IMPLEMENTATION_CLASS_UID)
    .set(Tag.PrivateInformation, Buffer.from(Buffer.byteLength(json) % 2 ? `${json} ` : json));
  return writeFileHeader(meta);
}

/** Undefined for a file that Gantry did not write, or whose note cannot be read. */
export function provenanceOf(meta: DataSet | undefined): Provenance | undefined {
  if (meta?.string(Tag.PrivateInformationCreatorUID) !== IMPLEMENTATION_CLASS_UID) return undefined;
  try {
    return provenance.parse(JSON.parse(String(meta.bytes(Tag.PrivateInformation))));
  } catch {
    return undefined;
  }
}

/** Reads a file that is known only by its key, and so cannot be checked. */
export function readBlobHeader(
  blobs: BlobStore,
  { key, size }: Pick<BlobEntry, 'key' | 'size'>,
  options: ScanOptions,
): Promise<DicomObject> {
  const source = { size, read: (start: number, end: number) => blobs.read(key, { start, end }) };
  return readHeader(source, { ...options, format: 'file' });
}

export async function readProvenance(blobs: BlobStore, { blobKey: key, size }: KeptFile) {
  return provenanceOf((await readBlobHeader(blobs, { key, size }, { stopAfter: 0 })).meta);
}
