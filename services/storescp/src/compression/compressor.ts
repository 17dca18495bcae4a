import { DicomError, encodingOf, loadBulk, Tag, writeDataSet } from '@gantry/dicom';
import { PixelError, transcode, transcodeStream } from '@gantry/dicom/pixels';
import { BlobNotFoundError, pause, type ServiceContext, sql } from '@gantry/runtime';
import type { Archive } from '../archive.ts';
import { Inspection } from '../files/inspection.ts';
import { checkFile, type KeptFile, retireFile } from '../files/kept-file.ts';
import { keyBeside } from '../files/layout.ts';
import { storedFileHeader } from '../files/provenance.ts';
import { swapFile } from '../filing/swap-file.ts';
import { readStoredHeader } from '../outgoing/open.ts';
import { type HeldFile, heldColumns } from '../quarantine/refile.ts';
import type { Compression } from './rules.ts';

interface Job extends HeldFile {
  sopClassUid: string;
  sopInstanceUid: string;
  compression: Compression;
}

/** Lossy compression records its ratio ahead of the pixels, so it works in memory. */
const MAX_LOSSY_BYTES = 128 * 2 ** 20;
const YIELD_MS = 250;

async function compressed({ blobs }: ServiceContext, job: Job) {
  const { transferSyntaxUid: target, quality, derivationDescription } = job.compression;
  const { object, source } = await readStoredHeader(blobs, job);
  // Each frame is decoded again and compared before it is given out.
  if (!encodingOf(target).lossy) return transcodeStream(object, source, target, 'dataSet');
  if (job.size > MAX_LOSSY_BYTES) throw new PixelError('lossy compression takes at most 128 MiB');
  const whole = await loadBulk(object, source);
  const dataSet = await transcode(whole, job.transferSyntaxUid, target, { quality });
  const [, ...imageType] = dataSet.strings(Tag.ImageType);
  if (dataSet.has(Tag.ImageType)) dataSet.set(Tag.ImageType, ['DERIVED', ...imageType]);
  const description = derivationDescription ?? `JPEG lossy compression with quality ${quality}`;
  dataSet.set(Tag.DerivationDescription, description);
  return [writeDataSet(dataSet, target)];
}

async function compress(context: ServiceContext, job: Job): Promise<void> {
  const { blobs, database } = context;
  // A new hash must not put its seal on a file that has rotted.
  if ((await checkFile(blobs, job)) !== 'intact') throw new PixelError('its file is not intact');
  const transferSyntax = job.compression.transferSyntaxUid;
  const chunks = await compressed(context, job);
  const fileHeader = storedFileHeader(
    { ...job, transferSyntax },
    {
      sender: job.sender,
      receivedAt: job.receivedAt.toISOString(),
      receivedSha256: job.receivedSha256.toString('hex'),
    },
  );
  const inspection = new Inspection({ transferSyntax });
  const blobKey = keyBeside(job.blobKey);
  // Retired in advance, so that it is cleared away if it never comes into use.
  await retireFile(database, job.sopInstanceUid, blobKey);
  const { size } = await blobs.put(blobKey, inspection.file(fileHeader, chunks));
  const { dataSet } = await inspection.scanner.end();
  const file: KeptFile = {
    ...{ blobKey, size, dataSetOffset: fileHeader.length, transferSyntaxUid: transferSyntax },
    ...{ sha256: inspection.sha256(), receivedSha256: job.receivedSha256 },
  };
  if (size >= job.size) throw new PixelError('compression would not make it smaller');
  if ((await checkFile(blobs, file)) !== 'intact') throw new Error('the new file is not intact');
  await database.transaction(async (transaction) => {
    const pending = await transaction.query(sql`
      DELETE FROM replaced_blobs WHERE blob_key = ${blobKey}
        AND replaced_at > now() - interval '50 minutes' RETURNING 1`);
    if (pending.length === 0) throw new PixelError('compression took more than 50 minutes');
    if (!(await swapFile(context, transaction, job, file, dataSet))) {
      await retireFile(transaction, job.sopInstanceUid, blobKey);
    }
  });
}

/** Compresses one instance. One that cannot be compressed stays as it was received. */
export async function compressNext(archive: Archive, stopping: AbortSignal): Promise<boolean> {
  const { context } = archive;
  const { database, log } = context;
  if (archive.busy()) await pause(YIELD_MS, stopping);
  const [job] = await database.query<Job>(sql`
    UPDATE instances i
    SET compression = compression || jsonb_build_object(
      'leasedUntil', now() + make_interval(secs => 30 + size / 1e6))
    WHERE key = (
      SELECT key FROM instances
      WHERE compression IS NOT NULL
        AND coalesce((compression ->> 'leasedUntil')::timestamptz < now(), true)
      ORDER BY key LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED)
    RETURNING ${heldColumns}, i.uid AS "sopInstanceUid", i.sop_class_uid AS "sopClassUid", compression`);
  if (!job) return false;
  try {
    await compress(context, job);
  } catch (error) {
    const final = [PixelError, DicomError, BlobNotFoundError].some((kind) => error instanceof kind);
    if (!final) throw error;
    log.warn({ err: error, sopInstanceUid: job.sopInstanceUid }, 'an image stays uncompressed');
    await database.query(sql`UPDATE instances SET compression = NULL WHERE key = ${job.key}`);
  }
  return true;
}
