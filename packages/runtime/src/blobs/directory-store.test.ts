import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { blobStoreContract } from '../testing/blob-store-contract.ts';
import { DirectoryStore } from './directory-store.ts';

const directory = mkdtempSync(join(tmpdir(), 'gantry-'));
afterAll(() => rmSync(directory, { recursive: true }));
const store = new DirectoryStore(join(directory, 'blobs'));

blobStoreContract(() => store);

test('what a crash left is reclaimed, but not while it may be in use', async () => {
  mkdirSync(join(directory, 'blobs', '.incoming'), { recursive: true });
  writeFileSync(join(directory, 'blobs', '.incoming', 'left'), 'half');
  expect(await store.reclaim(60_000)).toBe(0);
  await expect.poll(() => store.reclaim(0)).toBe(1);
});
