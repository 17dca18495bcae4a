import { createReadStream } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readDataSet, Tag, TransferSyntax } from '@gantry/dicom';
import { Refusal } from '../filing/refusal.ts';

/** dcm4che's private syntax: explicit VR little endian, with a Retrieve URI for the content. */
export const URI_REFERENCED = '1.2.40.0.13.1.1.2.4.94';

async function allowedPath(uri: string, directories: readonly string[]): Promise<string> {
  const path = await realpath(fileURLToPath(uri));
  const roots = await Promise.all(directories.map((it) => realpath(it).catch(() => undefined)));
  const inside = roots.some((root) => root && path.startsWith(root + sep));
  if (!inside || !(await stat(path)).isFile()) throw new Error('not a file of these directories');
  return path;
}

/** One answer for a missing and a forbidden file, so that a device learns nothing of other paths. */
export async function openReferencedFile(
  reference: Buffer,
  directories: readonly string[],
): Promise<AsyncIterable<Buffer>> {
  const uri = readDataSet(reference, TransferSyntax.ExplicitVRLittleEndian).string(Tag.RetrieveURI);
  const path = await allowedPath(uri ?? '', directories).catch(() => {
    throw new Refusal('reference-forbidden', 'Retrieve URI names no file in referencedDirectories');
  });
  return createReadStream(path, { highWaterMark: 2 ** 20 });
}
