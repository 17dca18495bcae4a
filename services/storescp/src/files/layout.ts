import { randomBytes } from 'node:crypto';
import { type DataSet, formatDateTime, fromInstant, Tag } from '@gantry/dicom';
import type { Policy, Sender } from '../ingest/policy.ts';

export const IMAGES = 'images/';

function segment(text: string | undefined): string {
  return text?.replace(/[^\w.-]|^\./g, '_').slice(0, 64) || 'unknown';
}

/** A key that was never used, so no transfer can overwrite another's file. */
export function newBlobKey(policy: Policy, sender: Sender, header?: DataSet): string {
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
  return `${IMAGES}${path.join('')}${fileName()}`;
}

function fileName(): string {
  return `${Date.now().toString(36)}-${randomBytes(10).toString('hex')}.dcm`;
}

export function keyBeside(blobKey: string): string {
  return blobKey.replace(/[^/]*$/, fileName());
}
