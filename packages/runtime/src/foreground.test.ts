import { expect, onTestFinished, test, vi } from 'vitest';
import { Foreground } from './foreground.ts';
import { pause } from './loop.ts';

test.each([
  [1_000, 1_100],
  [60_000, 5_100],
])(
  'a request of %i ms holds background work until, at the latest, %i ms',
  async (length, limit) => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
    onTestFinished(() => void vi.useRealTimers());
    const foreground = new Foreground();
    const background = vi.fn();
    void foreground.run(() => pause(length));
    void foreground.waitForPause().then(background);

    await vi.advanceTimersByTimeAsync(limit - 200);
    expect(background).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(200);
    expect(background).toHaveBeenCalled();
  },
);
