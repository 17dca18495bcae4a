import { randomBytes } from 'node:crypto';
import { type DataSet, formatDateTime, fromInstant, Tag } from '@gantry/dicom';
import type { Policy, Sender } from '../filing/policy.ts';

export const IMAGES = 'images/';

function segment(text: string | undefined): string {
  return text?.replace(/[^\w.-]|^\./g, '_').slice(0, 64) || 'unknown';
}

/** A key that was never used, so no transfer can overwrite another's file. */
export function newBlobKey(
  policy: Policy,
  sender: Sender,
  header?: DataSet,
  sha256?: Buffer,
): string {
  const now = new Date();
  const local = formatDateTime(fromInstant(now, policy.site.spec.timeZone));
  const folders = {
    CallingAE: () => sender.callingAeTitle,
    Year: () => local.slice(0, 4),
    Month: () => local.slice(4, 6),
    Day: () => local.slice(6, 8),
    Hour: () => local.slice(8, 10),
    StudyDate: () => header?.string(Tag.StudyDate),
    Study: () => header?.string(Tag.StudyInstanceUID),
    Series: () => header?.string(Tag.SeriesInstanceUID),
  };
  const path = policy.storage.pathLayout.map((folder) => `${segment(folders[folder]())}/`);
  return `${IMAGES}${path.join('')}${fileName(Date.now().toString(36), sha256)}`;
}

/** Names sort by the time of arrival. The hash is that of the data set, if it is known in time. */
function fileName(time: string, sha256: Buffer | undefined): string {
  const parts = [time, randomBytes(sha256 ? 4 : 10).toString('hex'), sha256?.toString('hex')];
  return `${parts.filter(Boolean).join('-')}.dcm`;
}

export const nameOf = (blobKey: string) => blobKey.slice(blobKey.lastIndexOf('/') + 1);

/** For another file of the same image. */
export function keyBeside(blobKey: string, sha256: Buffer | undefined): string {
  const [time = ''] = nameOf(blobKey).split('-');
  return blobKey.replace(/[^/]*$/, () => fileName(time, sha256));
}
