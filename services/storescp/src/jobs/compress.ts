import { DicomError, encodingOf, loadBulk, Tag, writeDataSet } from '@gantry/dicom';
import { PixelError, transcode, transcodeStream } from '@gantry/dicom/pixels';
import type { Job, JobResult, ServiceContext } from '@gantry/runtime';
import { replaceFile } from '../correct/replace-file.ts';
import { checkFile } from '../files/kept-file.ts';
import { keyBeside } from '../files/layout.ts';
import { readProvenance, storedFileHeader } from '../files/provenance.ts';
import { writeFile } from '../files/write.ts';
import { forgetRetired, retireFile } from '../index/files.ts';
import type { Uncompressed } from '../index/instance-changes.ts';
import { leaveUncompressed, uncompressedOfSeries } from '../index/instance-changes.ts';
import { queueSigning } from '../index/job-kinds.ts';
import { DamagedFileError } from '../integrity/damage.ts';
import { receivedHeader } from '../integrity/open-file.ts';

/** Lossy compression records its ratio ahead of the pixels, so it works in memory. */
const MAX_LOSSY_BYTES = 128 * 2 ** 20;
async function compressed(context: ServiceContext, image: Uncompressed) {
  const { transferSyntaxUid: target, quality, derivationDescription } = image.compression;
  const { object, source } = await receivedHeader(context, image);
  // Each frame is decoded again and compared before it is given out.
  if (!encodingOf(target).lossy) return transcodeStream(object, source, target, 'dataSet');
  if (image.size > MAX_LOSSY_BYTES) throw new PixelError('lossy compression takes at most 128 MiB');
  const whole = await loadBulk(object, source);
  const dataSet = await transcode(whole, image.transferSyntaxUid, target, { quality });
  const [, ...imageType] = dataSet.strings(Tag.ImageType);
  if (dataSet.has(Tag.ImageType)) dataSet.set(Tag.ImageType, ['DERIVED', ...imageType]);
  const description = derivationDescription ?? `JPEG lossy compression with quality ${quality}`;
  dataSet.set(Tag.DerivationDescription, description);
  return [writeDataSet(dataSet, target)];
}

async function compress(context: ServiceContext, image: Uncompressed): Promise<void> {
  const { blobs, database } = context;
  const transferSyntax = image.compression.transferSyntaxUid;
  const dataSet = await compressed(context, image);
  const origin = (await readProvenance(blobs, image)) ?? {
    sender: image.sender,
    receivedAt: image.receivedAt.toISOString(),
  };
  const { receivedSha256, sopInstanceUid } = image;
  const written = await writeFile(blobs, {
    fileHeader: storedFileHeader(
      { ...image, transferSyntax },
      { ...origin, receivedSha256: receivedSha256.toString('hex') },
    ),
    dataSet,
    scan: { transferSyntax },
    key: (_header, sha256) => keyBeside(image.blobKey, sha256),
  });
  const file = { ...written.file, receivedSha256 };
  // Retired until it comes into use, so that it is cleared away if it never does.
  await retireFile(database, sopInstanceUid, file.blobKey);
  await written.durable;
  if (file.size >= image.size) throw new PixelError('compression would not make it smaller');
  if ((await checkFile(blobs, file)) !== 'intact') throw new Error('the new file is not intact');
  await database.transaction(async (transaction) => {
    if (!(await forgetRetired(transaction, file.blobKey))) throw new Error('the new file is gone');
    if (!(await replaceFile(context, transaction, image, file, written.object.dataSet))) {
      await retireFile(transaction, sopInstanceUid, file.blobKey);
    }
  });
}

/** An image that cannot be compressed stays as it was received. */
export async function compressSeries(
  context: ServiceContext,
  { subject, signal, progress, report }: Job,
): Promise<JobResult> {
  const { database, log } = context;
  const images = await uncompressedOfSeries(database, subject);
  for (const [at, image] of images.entries()) {
    signal.throwIfAborted();
    await compress(context, image).catch(async (err) => {
      if (![PixelError, DicomError, DamagedFileError].some((kind) => err instanceof kind))
        throw err;
      log.warn({ err, sopInstanceUid: image.sopInstanceUid }, 'an image stays uncompressed');
      await database.transaction(async (transaction) => {
        await leaveUncompressed(transaction, image.key);
        queueSigning(transaction, subject);
      });
    });
    report({ done: progress.done + at + 1 });
  }
  return images.length > 0 ? { againInSeconds: 0 } : undefined;
}
