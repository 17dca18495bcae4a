import type { DataSet } from '@gantry/dicom';
import { withKnownVrs } from '@gantry/dicom';
import type { ServiceContext, Transaction } from '@gantry/runtime';
import type { KeptFile } from '../files/kept-file.ts';
import { withChanges } from '../filing/corrections.ts';
import { retireFile } from '../index/files.ts';
import { lockInstanceWithFile, setEncoding, setFile } from '../index/instance-changes.ts';
import { templateOf } from '../index/instance-metadata.ts';
import { queueSigning } from '../index/job-kinds.ts';
import { metadataOf } from '../index/metadata.ts';
import { packMetadata } from '../index/metadata-delta.ts';
import type { IndexedFile } from '../index/stored-object.ts';

/** Points an instance at another file of the same image. False if it no longer has `from`. */
export async function replaceFile(
  { site }: ServiceContext,
  transaction: Transaction,
  from: IndexedFile,
  file: KeptFile,
  header: DataSet,
): Promise<boolean> {
  const row = await lockInstanceWithFile(transaction, from);
  if (!row) return false;
  await setFile(transaction, from.key, file);
  if (!from.sha256.equals(file.sha256)) {
    const metadata = metadataOf(withChanges(withKnownVrs(header), row.corrections), row);
    const packed = packMetadata(metadata, await templateOf(transaction, row.seriesKey));
    await setEncoding(transaction, from.key, file, packed, site.current.spec.signing.enabled);
  }
  await retireFile(transaction, from.sopInstanceUid, from.blobKey);
  queueSigning(transaction, row.seriesInstanceUid, 0.5);
  return true;
}
