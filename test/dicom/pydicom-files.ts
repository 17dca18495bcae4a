import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pydicomData } from '../support/index.ts';

/** Broken on purpose, or by the devices that wrote them. */
export const malformed = [
  'MR_truncated.dcm',
  'rtplan_truncated.dcm',
  'no_meta.dcm',
  'SC_rgb_jpeg.dcm',
  'DICOMDIR-nooffset',
];

/** The well-formed DICOM files among pydicom's test_files and charset_files. */
export async function wellFormedFiles(): Promise<string[]> {
  const data = await pydicomData();
  return ['test_files', 'charset_files']
    .map((folder) => join(data, folder))
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((f) => join(folder, `${f}`)))
    .filter((path) => statSync(path).isFile() && /^[^.]+(\.dcm)?$|\.dcm$/.test(basename(path)))
    .filter((path) => ![...malformed, 'README'].includes(basename(path)));
}
