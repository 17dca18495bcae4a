import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { LargeObjects } from './large-objects.ts';

it('lets large objects through in turn, also after one fails, and small ones at once', async () => {
  const large = new LargeObjects();
  const read = [];
  const receive = (name, mebibytes, then = async () => {}) =>
    large.pace(Readable.from([Buffer.alloc(mebibytes * 2 ** 20)]), 1, async (chunks) => {
      for await (const _ of chunks) read.push(name);
      await then();
    });
  let fail = (_: Error) => {};
  const first = receive(
    'first',
    5,
    () =>
      new Promise((_, reject) => {
        fail = reject;
      }),
  );
  const second = receive('second', 5);
  await receive('small', 1);
  await setImmediate();
  expect(read.splice(0).sort()).toEqual(['first', 'small']);
  fail(new Error('broke off'));
  await expect(first).rejects.toThrow();
  await second;
  await receive('third', 5);
  expect(read).toEqual(['second', 'third']);
});
