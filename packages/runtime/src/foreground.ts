import { pause } from './loop.ts';

const PAUSE_MS = 15;
const MAX_DEFERRAL_MS = 5_000;

/**
 * The requests that a sender or a scanner is waiting for. Where services share a process, work
 * that nobody waits for lets a burst of them pass first.
 */
export class Foreground {
  private inFlight = 0;
  private endedAt = -Infinity;
  private busySince = 0;

  async run<Result>(work: () => Promise<Result>): Promise<Result> {
    if (!this.busy) this.busySince = performance.now();
    this.inFlight++;
    try {
      return await work();
    } finally {
      this.inFlight--;
      this.endedAt = performance.now();
    }
  }

  /** Resolves when requests pause. A load that lasts is no burst, and defers nothing. */
  async waitForPause(): Promise<void> {
    const deadline = this.busySince + MAX_DEFERRAL_MS;
    while (this.busy && performance.now() < deadline) await pause(PAUSE_MS);
  }

  private get busy(): boolean {
    return this.inFlight > 0 || performance.now() - this.endedAt < PAUSE_MS;
  }
}
