import {
  createFileMeta,
  type DataSet,
  type FileIdentity,
  IMPLEMENTATION_CLASS_UID,
  Tag,
  writeFileHeader,
} from '@gantry/dicom';
import { z } from 'zod';

const provenance = z.object({
  sender: z.object({ callingAeTitle: z.string(), calledAeTitle: z.string(), address: z.string() }),
  receivedAt: z.iso.datetime(),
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

export function provenanceOf(meta: DataSet | undefined): Provenance | undefined {
  if (meta?.string(Tag.PrivateInformationCreatorUID) !== IMPLEMENTATION_CLASS_UID) return undefined;
  return provenance.parse(JSON.parse(String(meta.bytes(Tag.PrivateInformation))));
}
