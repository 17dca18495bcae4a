import type { ServiceContext } from '@gantry/runtime';
import { JobKinds } from '../index/job-kinds.ts';

const BATCH = 100;

/**
 * A series' signing job waits for more images. This ends the wait when a batch is full, or when the
 * association is over. If that fails, the job only runs a little later.
 */
export class PromptSigning {
  /** For each association, how many images of each series it has brought. */
  readonly #brought = new WeakMap<AbortSignal, Map<string, number>>();

  constructor(private readonly context: ServiceContext) {}

  stored(seriesUid: string, ended: AbortSignal): void {
    const counts = this.#brought.get(ended) ?? this.#follow(ended);
    const count = (counts.get(seriesUid) ?? 0) + 1;
    counts.set(seriesUid, count);
    if (count % BATCH === 0) this.#prompt([seriesUid]);
  }

  #follow(ended: AbortSignal): Map<string, number> {
    const counts = new Map<string, number>();
    this.#brought.set(ended, counts);
    // A device that opens an association for each image is left to gather them.
    ended.addEventListener('abort', () =>
      this.#prompt([...counts].filter(([, count]) => count > 1).map(([uid]) => uid)),
    );
    return counts;
  }

  #prompt(seriesUids: string[]): void {
    if (seriesUids.length === 0) return;
    const jobs = seriesUids.map((subject) => ({ kind: JobKinds.Sign, subject, reschedule: true }));
    this.context.database.queue(...jobs).catch(() => {});
  }
}
