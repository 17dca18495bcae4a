import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { peerCache } from '../support/peers.ts';

/** The commit of each released format. test/peers/install.sh builds them. */
export const releases = readFileSync(join(import.meta.dirname, 'releases.txt'), 'utf8')
  .trim()
  .split('\n');

export const directoryOfRelease = (commit: string) => join(peerCache, 'releases', commit);
