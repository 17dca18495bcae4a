import { open, opendir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { hasPart10Prefix } from '@gantry/dicom';

const PREFIX_BYTES = 132;

/** Links to files are followed; links to directories are not, as they may form a loop. */
export async function* filesIn(path: string): AsyncGenerator<string> {
  if (!(await stat(path)).isDirectory()) return yield path;
  for await (const entry of await opendir(path)) {
    const child = join(path, entry.name);
    if (entry.isDirectory()) yield* filesIn(child);
    else if (entry.isFile() || (await stat(child).catch(() => undefined))?.isFile()) yield child;
  }
}

export async function isInstance(path: string): Promise<boolean> {
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(PREFIX_BYTES)).finally(() => file.close());
  return hasPart10Prefix(buffer) && basename(path).toUpperCase() !== 'DICOMDIR';
}
