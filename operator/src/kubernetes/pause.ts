import { setTimeout as sleep } from 'node:timers/promises';

/** Waits, but no longer than until the signal. */
export async function pause(ms: number, signal: AbortSignal): Promise<void> {
  await sleep(ms, undefined, { signal }).catch(() => undefined);
}

/** Doubles with each failure up to the cap, and spreads over the upper half. */
export function backOffMs(failures: number, firstMs: number, capMs: number): number {
  return Math.min(capMs, firstMs * 2 ** (failures - 1)) * (0.5 + Math.random() / 2);
}
