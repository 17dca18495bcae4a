import type { Limits } from '../limits.ts';
import type { Link } from '../wire/link.ts';

export interface Activity {
  /** No operation is open in either direction. */
  betweenOperations(): boolean;
  /** It is the peer's turn: to send, to answer or to read. */
  waitingForPeer(): boolean;
}

const MAX_CHECK_INTERVAL_MS = 500;

/** Ends an association whose peer has gone silent, or that a draining service can let go. */
export class Watchdog {
  readonly #link: Link;
  readonly #limits: Limits;
  readonly #activity: Activity;
  readonly #draining: AbortSignal | undefined;
  #drainingSince: number | undefined;

  constructor(link: Link, limits: Limits, activity: Activity, draining?: AbortSignal) {
    this.#link = link;
    this.#limits = limits;
    this.#activity = activity;
    this.#draining = draining;
    const shortest = Math.min(limits.idleTimeoutMs || Number.POSITIVE_INFINITY, limits.drainIdleMs);
    const interval = Math.min(MAX_CHECK_INTERVAL_MS, shortest / 4);
    const timer = setInterval(() => this.check(), interval).unref();
    void link.ended.then(() => clearInterval(timer));
  }

  check(): void {
    const now = performance.now();
    const { idleTimeoutMs, drainIdleMs, drainGraceMs } = this.#limits;
    if (!this.#activity.waitingForPeer()) this.#link.lastActivity = now;
    const silence = now - this.#link.lastActivity;
    if (idleTimeoutMs > 0 && silence >= idleTimeoutMs) {
      const detail = `The peer was silent for the idle timeout of ${idleTimeoutMs / 1000} s`;
      this.#link.abort({ end: 'timeout', detail });
    }
    if (!this.#draining?.aborted) return;
    this.#drainingSince ??= now;
    // A device in the middle of a study is left to finish: many would not send the rest again.
    const due = silence >= drainIdleMs || now - this.#drainingSince >= drainGraceMs;
    if (due && this.#activity.betweenOperations()) {
      this.#link.abort({ end: 'drained', detail: 'The service is stopping' });
    }
  }
}
