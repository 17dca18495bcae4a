import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { WorkQueue } from './work-queue.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function startQueue(work) {
  return new WorkQueue({
    work,
    onError() {},
    concurrency: 2,
    gatherMs: 100,
    maxBackOffMs: 8_000,
  });
}
const slowly = () => new Promise((resolve) => setTimeout(resolve, 1_000));

test('a burst for one key is one run, and a change during it is one more', async () => {
  const work = vi.fn(slowly);
  const queue = startQueue(work);
  for (let count = 0; count < 200; count++) queue.add('a');
  await vi.advanceTimersByTimeAsync(200);
  queue.add('a');
  await vi.advanceTimersByTimeAsync(500);
  expect(work).toHaveBeenCalledTimes(1);
  await vi.advanceTimersByTimeAsync(10_000);
  expect(work).toHaveBeenCalledTimes(2);
});

test('no more keys run at once than allowed, and none after a stop', async () => {
  const work = vi.fn(slowly);
  const queue = startQueue(work);
  for (const key of 'abc') queue.add(key);
  await vi.advanceTimersByTimeAsync(200);
  expect(queue.depth).toBe(1);
  await Promise.all([queue.stop(), vi.advanceTimersByTimeAsync(10_000)]);
  expect(work.mock.calls.flat()).toEqual(['a', 'b']);
});

test('a failing key is tried again ever more rarely, up to the cap', async () => {
  const times = [];
  startQueue(async () => {
    times.push(Date.now());
    throw new Error('no');
  }).add('a');
  await vi.advanceTimersByTimeAsync(60_000);
  const gaps = times.slice(1).map((time, index) => time - times[index]);
  expect(gaps[0]).toBeLessThanOrEqual(1_000);
  expect(gaps.at(-1)).toBeGreaterThanOrEqual(4_000);
  expect(Math.max(...gaps)).toBeLessThanOrEqual(8_000);
});
