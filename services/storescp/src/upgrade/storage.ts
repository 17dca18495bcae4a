// Makes the rows of format 1 small, and gives the blob store what a reindex now needs from it.

import { DicomError, withKnownVrs } from '@gantry/dicom';
import type { Backfill, ServiceContext, Transaction } from '@gantry/runtime';
import { atOnce } from '@gantry/runtime';
import { recordDecision } from '../files/decisions.ts';
import { keepHash } from '../files/hashes.ts';
import { withChanges } from '../filing/corrections.ts';
import { redescribeStudy } from '../index/descriptions.ts';
import type { WholeRow } from '../index/earlier-images.ts';
import {
  dropQueueColumns,
  lockWholeRows,
  queueDenials,
  queueEarlierWork,
  retryDuplicates,
  saveCompactRows,
} from '../index/earlier-images.ts';
import { filesAfter } from '../index/files.ts';
import { templateOf } from '../index/instance-metadata.ts';
import { metadataOf } from '../index/metadata.ts';
import { packMetadata } from '../index/metadata-delta.ts';
import type { NewSignature } from '../index/signatures.ts';
import { saveSignatures, unpackSignature } from '../index/signatures.ts';
import type { IndexedFile } from '../index/stored-object.ts';
import { allWrongEntries } from '../index/withdrawal.ts';
import { DamagedFileError } from '../integrity/damage.ts';
import { receivedHeader } from '../integrity/open-file.ts';
import { withDictionary } from '../sign/stored-signature.ts';

const BATCH = 50;
/** A standard attribute that was indexed as UN. */
const UNKNOWN_STANDARD = /"[0-9A-F]{3}[02468ACE][0-9A-F]{4}":\{"vr":"UN"/;

/** Undefined if the file cannot tell more than the index does. */
async function metadataWithKnownVrs(
  context: ServiceContext,
  row: WholeRow,
): Promise<string | undefined> {
  if (!row.metadata.startsWith('{') || !UNKNOWN_STANDARD.test(row.metadata)) return undefined;
  try {
    const { object } = await receivedHeader(context, row);
    return metadataOf(withChanges(withKnownVrs(object.dataSet), row.corrections), row);
  } catch (error) {
    if (error instanceof DamagedFileError || error instanceof DicomError) return undefined;
    throw error;
  }
}

async function compact(
  context: ServiceContext,
  transaction: Transaction,
  files: IndexedFile[],
): Promise<void> {
  const rows = await lockWholeRows(
    transaction,
    files.map(({ key }) => key),
  );
  const templates = new Map<number, string | undefined>();
  const signatures: NewSignature[] = [];
  const compacted = [];
  const reread = new Set<number>();
  for (const row of rows) {
    const { key, revision, seriesKey, signature } = row;
    if (signature)
      signatures.push({
        key,
        revision,
        signed: withDictionary(await unpackSignature(transaction, signature)),
      });
    const known = await metadataWithKnownVrs(context, row);
    if (known) reread.add(row.studyKey);
    const metadata = known ?? row.metadata;
    const isWhole = metadata.startsWith('{');
    if (isWhole && !templates.has(seriesKey))
      templates.set(seriesKey, await templateOf(transaction, seriesKey, metadata));
    compacted.push({
      key,
      metadata: isWhole ? packMetadata(metadata, templates.get(seriesKey)) : metadata,
    });
  }
  await saveSignatures(transaction, signatures);
  await saveCompactRows(transaction, compacted);
  for (const studyKey of reread) await redescribeStudy(transaction, studyKey);
}

export function storageSteps(context: ServiceContext): Record<string, Backfill> {
  const { blobs } = context;
  const eachFile =
    (table: 'instances' | 'quarantine'): Backfill =>
    async (transaction, after) => {
      const files = await filesAfter(transaction, table, Number(after), BATCH);
      await Promise.all(files.map((file) => keepHash(blobs, file)));
      if (table === 'instances') await compact(context, transaction, files);
      return files.at(-1)?.key.toString();
    };
  return {
    'earlier queues': atOnce(queueEarlierWork),
    'earlier queue columns': atOnce(dropQueueColumns),
    consents: atOnce(async (transaction) => {
      await queueDenials(transaction);
      for (const wrongEntry of await allWrongEntries(transaction))
        await recordDecision(blobs, { wrongEntry });
    }),
    /** What was held as a differing duplicate may be the archive's own copy. */
    copies: atOnce(retryDuplicates),
    // Before and after the visible ones, as an image may move between the two meanwhile.
    'held files': eachFile('quarantine'),
    images: eachFile('instances'),
  };
}
