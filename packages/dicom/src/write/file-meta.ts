import { DataSet } from '../data-set/data-set.ts';
import { Tag } from '../dictionary/tags.ts';
import { PREAMBLE_LENGTH } from '../read/prologue.ts';
import { DEFAULT_CHARACTER_SET } from '../text/character-set.ts';
import { encodingOf, TransferSyntax } from '../uids/transfer-syntaxes.ts';
import { IMPLEMENTATION_CLASS_UID, IMPLEMENTATION_VERSION_NAME } from '../uids/uid.ts';
import { BytePlan } from './byte-plan.ts';
import { Encoder } from './encoder.ts';

export interface FileIdentity {
  readonly transferSyntax: string;
  readonly sopClassUid?: string | undefined;
  readonly sopInstanceUid?: string | undefined;
  readonly sourceAeTitle?: string | undefined;
}

/** File meta information (PS3.10 section 7.1), new or brought up to date from `existing`. */
export function createFileMeta(identity: FileIdentity, existing?: DataSet): DataSet {
  const meta = existing?.clone() ?? new DataSet();
  const update = (tag: number, value: string | undefined) => {
    if (!meta.has(tag) || (value && value !== meta.string(tag))) meta.set(tag, value);
  };
  if (!meta.has(Tag.FileMetaInformationVersion)) {
    meta.set(Tag.FileMetaInformationVersion, Buffer.of(0, 1));
  }
  update(Tag.MediaStorageSOPClassUID, identity.sopClassUid);
  update(Tag.MediaStorageSOPInstanceUID, identity.sopInstanceUid);
  update(Tag.TransferSyntaxUID, identity.transferSyntax);
  if (!meta.has(Tag.ImplementationClassUID)) {
    meta.set(Tag.ImplementationClassUID, IMPLEMENTATION_CLASS_UID);
    meta.set(Tag.ImplementationVersionName, IMPLEMENTATION_VERSION_NAME);
  }
  if (identity.sourceAeTitle) update(Tag.SourceApplicationEntityTitle, identity.sourceAeTitle);
  return meta;
}

/** The preamble, the prefix and the meta information: all that goes before a data set's bytes. */
export function writeFileHeader(meta: DataSet, preamble?: Buffer): Buffer {
  const plan = new BytePlan();
  plan.add(Buffer.concat([preamble ?? Buffer.alloc(0)], PREAMBLE_LENGTH));
  plan.add(Buffer.from('DICM'));
  const syntax = encodingOf(TransferSyntax.ExplicitVRLittleEndian);
  const encoder = new Encoder(plan, syntax, { groupLengths: 'create' });
  encoder.dataSet(meta, DEFAULT_CHARACTER_SET, 'file');
  return Buffer.concat(plan.finish().filter((part) => Buffer.isBuffer(part)));
}
