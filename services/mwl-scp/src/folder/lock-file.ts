import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

const POLL_MS = 25;

export class MissingLockFile extends Error {}

/** Linux lists every lock here. Elsewhere no lock can be seen. */
async function isWriteLocked(inode: bigint): Promise<boolean> {
  const table = await readFile('/proc/locks', 'latin1').catch(() => '');
  return new RegExp(`^\\d+: \\w+ +\\w+ +WRITE +\\S+ +\\w+:\\w+:${inode} `, 'm').test(table);
}

/**
 * Runs `read` at a time when no writer holds the folder's `lockfile`. Node cannot take the fcntl
 * lock that writers wait for, so it waits for theirs, and reads again if one came meanwhile.
 */
export async function whileUnlocked<T>(
  folder: string,
  signal: AbortSignal,
  read: () => Promise<T>,
): Promise<T> {
  const path = join(folder, 'lockfile');
  const { ino } = await stat(path, { bigint: true }).catch((cause) => {
    throw new MissingLockFile(`${path} is missing: create it, empty`, { cause });
  });
  for (;;) {
    signal.throwIfAborted();
    if (await isWriteLocked(ino)) await setTimeout(POLL_MS);
    else {
      const result = await read();
      if (!(await isWriteLocked(ino))) return result;
    }
  }
}
