import { backoffMs } from '@gantry/runtime';

export interface WorkQueueOptions {
  /** Returns after how many milliseconds to run the key again, if at all. */
  work(key: string): Promise<number | undefined>;
  onError(key: string, error: unknown): void;
  concurrency: number;
  /** How long a change waits for others of the same key, so that a burst becomes one run. */
  gatherMs: number;
  maxBackOffMs: number;
}

/** Runs each key at most once at a time. A key that is added while it runs, runs again. */
export class WorkQueue {
  readonly #options: WorkQueueOptions;
  readonly #waiting = new Map<string, { at: number; timer: NodeJS.Timeout }>();
  readonly #due = new Set<string>();
  readonly #running = new Map<string, Promise<void>>();
  readonly #failures = new Map<string, number>();
  #stopped = false;

  constructor(options: WorkQueueOptions) {
    this.#options = options;
  }

  /** Keys that are due and wait for a turn. */
  get depth(): number {
    return this.#due.size;
  }

  /** The earliest request for a key wins. */
  add(key: string, delayMs = this.#options.gatherMs): void {
    const at = performance.now() + delayMs;
    const waiting = this.#waiting.get(key);
    if (this.#stopped || this.#due.has(key) || (waiting && waiting.at <= at)) return;
    clearTimeout(waiting?.timer);
    const timer = setTimeout(() => {
      this.#waiting.delete(key);
      this.#due.add(key);
      this.#dispatch();
    }, delayMs);
    this.#waiting.set(key, { at, timer });
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    for (const { timer } of this.#waiting.values()) clearTimeout(timer);
    await Promise.all(this.#running.values());
  }

  #dispatch(): void {
    for (const key of this.#due) {
      if (this.#stopped || this.#running.size >= this.#options.concurrency) return;
      if (this.#running.has(key)) continue;
      this.#due.delete(key);
      const run = this.#run(key).finally(() => {
        this.#running.delete(key);
        this.#dispatch();
      });
      this.#running.set(key, run);
    }
  }

  async #run(key: string): Promise<void> {
    try {
      const againMs = await this.#options.work(key);
      this.#failures.delete(key);
      if (againMs !== undefined) this.add(key, againMs);
    } catch (error) {
      const failures = (this.#failures.get(key) ?? 0) + 1;
      this.#failures.set(key, failures);
      this.#options.onError(key, error);
      this.add(
        key,
        backoffMs(failures - 1, { firstMs: 1000, limitMs: this.#options.maxBackOffMs }),
      );
    }
  }
}
