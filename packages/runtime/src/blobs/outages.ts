import { Readable } from 'node:stream';
import { type BlobStore, failed } from './blob-store.ts';

async function* failing<Item>(items: AsyncIterable<Item>): AsyncGenerator<Item> {
  try {
    yield* items;
  } catch (error) {
    failed(error);
  }
}

function failingStream(source: Readable): Readable {
  return Readable.from(failing(source), { highWaterMark: 1 }).once('close', () => source.destroy());
}

/** The same store, whose failures all read as an outage, so that whoever needs it waits. */
export function reportingOutages(store: BlobStore): BlobStore {
  return {
    put: (key, source) => store.put(key, source).catch(failed),
    async stage(key, source) {
      const staged = await store.stage(key, source).catch(failed);
      const durable = staged.durable.catch(failed);
      durable.catch(() => {});
      return { ...staged, durable };
    },
    read: (key, range) => store.read(key, range).then(failingStream, failed),
    readBytes: (key, range) => store.readBytes(key, range).catch(failed),
    stat: (key) => store.stat(key).catch(failed),
    delete: (key) => store.delete(key).catch(failed),
    list: (prefix) => failing(store.list(prefix)),
    space: () => store.space().catch(failed),
    reclaim: (idleMs) => store.reclaim(idleMs).catch(failed),
  };
}
