import { pino } from 'pino';
import { afterEach, expect, it, vi } from 'vitest';
import { startLoop } from './loop.ts';

afterEach(() => vi.useRealTimers());

it('polls less the longer nothing wakes it, and often again once something does', async () => {
  vi.useFakeTimers();
  const work = vi.fn(async () => {});
  const loop = startLoop('test', { intervalMs: 1_000, idleIntervalMs: 10_000 }, work, pino());
  const roundsIn = async (seconds) => {
    work.mockClear();
    await vi.advanceTimersByTimeAsync(seconds * 1000);
    return work.mock.calls.length;
  };
  expect(await roundsIn(7.5)).toBe(8);
  await roundsIn(100);
  expect(await roundsIn(100)).toBe(10);
  loop.wake();
  expect(await roundsIn(7.5)).toBe(8);
  await loop.stop();
});
