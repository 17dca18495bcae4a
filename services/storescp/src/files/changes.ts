// The blob store's copy of each change, for a reindex.

import type { BlobStore } from '@gantry/runtime';
import type { Change, ChangedImage } from '../filing/change.ts';

const CHANGES = 'changes/';
const keyOf = (id: string) => `${CHANGES}${id}.json`;

export interface KeptChange {
  change: Change;
  images: ChangedImage[];
}

export async function writeChange(blobs: BlobStore, kept: KeptChange): Promise<void> {
  await blobs.put(keyOf(kept.change.id), Buffer.from(JSON.stringify(kept)));
}

export const deleteChange = (blobs: BlobStore, id: string) => blobs.delete(keyOf(id));

async function readChange(blobs: BlobStore, key: string): Promise<KeptChange> {
  const text = String(await blobs.readBytes(key));
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new Error(`${key} is damaged: put it back from a backup, or remove it`, { cause });
  }
}

/** The oldest first. Each is read twice, as their lists of images would not fit in memory together. */
export async function* readChanges(blobs: BlobStore): AsyncGenerator<KeptChange> {
  const all: { key: string; at: string }[] = [];
  for await (const { key } of blobs.list(CHANGES))
    all.push({ key, at: (await readChange(blobs, key)).change.at });
  for (const { key } of all.sort((a, b) => Date.parse(a.at) - Date.parse(b.at)))
    yield readChange(blobs, key);
}
