import { createReadStream } from 'node:fs';
import { open, opendir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { hasPart10Prefix } from '@gantry/dicom';
import type { Post } from '../site-client.ts';
import { ProgressLine } from '../tools/framework/progress-line.ts';
import { describeCounts } from './counts.ts';

const AT_ONCE = 4;
const PREFIX_BYTES = 132;

/** Links to files are followed; links to directories are not, as they may form a loop. */
async function* filesIn(path: string): AsyncGenerator<string> {
  if (!(await stat(path)).isDirectory()) return yield path;
  for await (const entry of await opendir(path)) {
    const child = join(path, entry.name);
    if (entry.isDirectory()) yield* filesIn(child);
    else if (entry.isFile() || (await stat(child).catch(() => undefined))?.isFile()) yield child;
  }
}

async function isInstance(path: string): Promise<boolean> {
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(PREFIX_BYTES)).finally(() => file.close());
  return hasPart10Prefix(buffer) && basename(path).toUpperCase() !== 'DICOMDIR';
}

async function send(post: Post, path: string, query: string) {
  try {
    if (!(await isInstance(path))) return { outcome: 'skipped', comment: 'not a DICOM instance' };
  } catch (error) {
    return { outcome: 'refused', comment: `cannot be read (${Object(error).code})` };
  }
  const file = createReadStream(path, { highWaterMark: 2 ** 20 });
  try {
    const result: { outcome: string; comment: string } = JSON.parse(
      await text(await post(`import${query}`, file)),
    );
    return result;
  } finally {
    file.destroy();
  }
}

/** Returns 1 if a file was refused. Running it again is safe: what is stored counts as a duplicate. */
export async function importFiles(post: Post, root: string, aeTitle?: string): Promise<number> {
  await stat(root).catch((cause) => {
    throw new Error(`cannot read ${root}: ${cause.code}`, { cause });
  });
  const query = aeTitle ? `?callingAeTitle=${encodeURIComponent(aeTitle)}` : '';
  const counts: Record<string, number> = {
    stored: 0,
    duplicate: 0,
    quarantined: 0,
    refused: 0,
    skipped: 0,
  };
  const tally = { done: 0, total: 0, counts };
  const progress = new ProgressLine({ logs: true });
  for await (const _ of filesIn(root)) tally.total++;
  const files = filesIn(root);
  async function work(): Promise<void> {
    for await (const path of files) {
      const { outcome, comment } = await send(post, path, query);
      counts[outcome] = (counts[outcome] ?? 0) + 1;
      tally.done++;
      if (comment) progress.print(`${path}: ${comment}`);
      progress.show(describeCounts(tally));
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  progress.print(describeCounts(tally));
  return counts.refused ? 1 : 0;
}
