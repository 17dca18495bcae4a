/** One line of a job's answer. The last has `finished` or `error`. */
export interface Progress {
  done: number;
  total: number;
  counts: Record<string, number>;
  problem?: { blobKey: string; sopInstanceUid?: string; state: string };
  finished?: true;
  error?: string;
}

const EVERY_MS = 250;

/** Counts outcomes, and says when the caller should hear of them again. */
export class Tally {
  readonly #counts: Record<string, number>;
  #done = 0;
  #reportedAt = 0;
  total = 0;

  constructor(outcomes: readonly string[]) {
    this.#counts = Object.fromEntries(outcomes.map((outcome) => [outcome, 0]));
  }

  get progress(): Progress {
    return {
      done: this.#done,
      total: Math.max(this.total, this.#done),
      counts: { ...this.#counts },
    };
  }

  *add(outcome: string, problem?: Progress['problem']): Generator<Progress> {
    this.#done++;
    this.#counts[outcome] = (this.#counts[outcome] ?? 0) + 1;
    if (problem) yield { ...this.progress, problem };
    else yield* this.heartbeat();
  }

  *heartbeat(): Generator<Progress> {
    if (Date.now() - this.#reportedAt < EVERY_MS) return;
    this.#reportedAt = Date.now();
    yield this.progress;
  }
}
