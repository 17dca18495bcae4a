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

export async function* readChanges(blobs: BlobStore): AsyncGenerator<KeptChange> {
  for await (const { key } of blobs.list(CHANGES)) {
    const text = String(await blobs.readBytes(key));
    try {
      yield JSON.parse(text);
    } catch (cause) {
      throw new Error(`${key} is damaged: put it back from a backup, or remove it`, { cause });
    }
  }
}
