import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import type { Post } from '../site-client.ts';
import { ProgressLine } from '../tools/framework/progress-line.ts';
import { describeCounts } from './counts.ts';
import { filesIn, isInstance } from './files.ts';

const AT_ONCE = 4;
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
