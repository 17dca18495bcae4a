import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { anObject } from '../testing/objects.ts';
import { Store } from './store.ts';
import { keepWatching } from './watch.ts';

const version = (name: string, resourceVersion: string) => anObject(name, {}, { resourceVersion });
const lines = (...events: object[]) =>
  Readable.from(events.map((event) => `${JSON.stringify(event)}\n`));

test('a watch goes on from its bookmark, and after 410 or a broken stream lists again', async () => {
  const lists = [
    { metadata: { resourceVersion: '2', continue: 'more' }, items: [version('a', '1')] },
    { metadata: { resourceVersion: '2' }, items: [version('b', '2')] },
    { metadata: { resourceVersion: '20' }, items: [version('b', '2'), version('c', '3')] },
    { metadata: { resourceVersion: '30' }, items: [version('c', '25')] },
  ];
  const streams = [
    () =>
      lines(
        { type: 'ADDED', object: version('c', '3') },
        { type: 'BOOKMARK', object: { metadata: { resourceVersion: '9' } } },
      ),
    () => lines({ type: 'ERROR', object: { code: 410, message: 'too old resource version' } }),
    () =>
      new Readable({
        read() {
          this.destroy(new Error('reset'));
        },
      }),
  ];
  const stop = new AbortController();
  const [from, changes, errors] = [[], [], []];
  await keepWatching({
    kind: 'ModalityAE',
    store: new Store((before, after) =>
      changes.push(after ? `+${after.metadata.name}` : `-${before.metadata.name}`),
    ),
    transport: {
      json: async () => lists.shift(),
      stream: async ({ query }) => from.push(query.resourceVersion) && streams.shift()(),
    },
    signal: stop.signal,
    onListed: () => lists.length === 0 && stop.abort(),
    onError: (error) => errors.push(error.message),
  });
  expect(from).toEqual(['2', '9', '20']);
  expect(changes).toEqual(['+a', '+b', '+c', '-a', '-b', '+c']);
  expect(errors).toEqual(['reset']);
});

test("a store passes over a watch event that is older than the operator's own write", () => {
  const store = new Store(() => {});
  store.put(version('a', '8'));
  store.refresh(version('a', '10'));
  store.put(version('a', '9'));
  expect(store.list()).toEqual([version('a', '10')]);
  store.remove(version('a', '11'));
  store.refresh(version('a', '10'));
  expect(store.list()).toEqual([]);
});
