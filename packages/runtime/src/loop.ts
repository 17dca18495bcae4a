import { context, ROOT_CONTEXT } from '@opentelemetry/api';
import type { Logger } from './telemetry/log.ts';

export interface LoopOptions {
  /** The pause between rounds that find nothing more to do. */
  intervalMs: number;
  /** While nothing wakes the loop, the pause grows to this: it is an eighth of the quiet so far. */
  idleIntervalMs?: number;
  /** The least pause after a `wake`, which lets work gather into one batch. */
  lingerMs?: number;
  /** The least time from the end of one round to a round that a `wake` starts. */
  spacingMs?: number;
}

/** For a loop that is woken when it has work, and polls only for what other replicas have left. */
export const IDLE_POLL_MS = 10_000;

/** One round. It returns true to run again at once, and should end soon after `stopping` fires. */
export type LoopWork = (stopping: AbortSignal) => Promise<unknown>;

export interface Loop {
  /** Starts the next round early. */
  wake(): void;
  stop(): Promise<void>;
}

/** The pause after so many earlier failures: it doubles up to the limit, and is spread a little. */
export function backoffMs(failures: number, { firstMs = 100, limitMs = 5_000 } = {}): number {
  return Math.min(limitMs, firstMs * 2 ** failures) * (0.75 + Math.random() / 4);
}

/** Resolves after the time, or as soon as the signal fires. */
export function pause(ms: number, signal?: AbortSignal): Promise<void> {
  if (signal?.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const end = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, ms);
    signal?.addEventListener('abort', end);
  });
}

export function startLoop(name: string, options: LoopOptions, work: LoopWork, log: Logger): Loop {
  const stopping = new AbortController();
  let woken = false;
  let wokenAt = performance.now();
  let endRest: (() => void) | undefined;

  async function rest(): Promise<void> {
    const earliest = performance.now() + (options.spacingMs ?? 0);
    if (!woken) {
      await new Promise<void>((resolve) => {
        const { intervalMs, idleIntervalMs = intervalMs } = options;
        const grown = Math.min(idleIntervalMs, (performance.now() - wokenAt) / 8);
        const timer = setTimeout(resolve, Math.max(intervalMs, grown));
        endRest = () => {
          clearTimeout(timer);
          resolve();
        };
      });
      endRest = undefined;
    }
    const linger = Math.max(options.lingerMs ?? 0, earliest - performance.now());
    if (woken && linger > 0) await pause(linger, stopping.signal);
  }

  async function run(): Promise<void> {
    let failures = 0;
    await new Promise(setImmediate);
    while (!stopping.signal.aborted) {
      woken = false;
      try {
        const more = await work(stopping.signal);
        if (failures > 0) log.info(`${name} works again`);
        failures = 0;
        if (more !== true) await rest();
      } catch (err) {
        // An outage is logged when it starts, and then about once a minute.
        if (failures % 12 === 0 && !stopping.signal.aborted) {
          log.warn({ err }, `${name} failed, and will be tried again`);
        }
        await pause(backoffMs(failures++), stopping.signal);
      }
    }
  }

  const running = context.with(ROOT_CONTEXT, run);
  const wake = () => {
    woken = true;
    wokenAt = performance.now();
    endRest?.();
  };
  return {
    wake,
    stop() {
      stopping.abort();
      wake();
      return running;
    },
  };
}
