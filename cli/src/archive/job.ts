import { createInterface } from 'node:readline';
import type { Post } from '../site-client.ts';
import { ProgressLine } from '../tools/framework/progress-line.ts';
import type { Counted } from './counts.ts';
import { describeCounts } from './counts.ts';

interface Line extends Counted {
  problem?: { blobKey: string; sopInstanceUid?: string; state: string };
  finished?: true;
  error?: string;
}

/** Follows a job of the archive to its end. Returns 1 if it found a problem. */
export async function runJob(post: Post, name: 'verify' | 'reindex'): Promise<number> {
  const progress = new ProgressLine({ logs: true });
  const response = await post(name);
  const lines = createInterface({ input: response });
  response.once('error', () => lines.close());
  let problems = 0;
  for await (const text of lines) {
    const line: Line = JSON.parse(text);
    if (line.error) throw new Error(`${name} stopped: ${line.error}`);
    if (line.problem) {
      const { blobKey, sopInstanceUid, state } = line.problem;
      progress.print(`${blobKey}${sopInstanceUid ? ` (${sopInstanceUid})` : ''} is ${state}`);
      problems++;
    }
    if (line.finished) {
      progress.print(describeCounts(line));
      return problems > 0 ? 1 : 0;
    }
    progress.show(describeCounts(line));
  }
  throw new Error(`the connection ended before ${name} did: run it again`);
}
