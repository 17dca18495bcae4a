import type { BlobStore, ServiceContext } from '@gantry/runtime';
import type { Policy } from '../filing/policy.ts';
import { Refusal } from '../filing/refusal.ts';

const MEBIBYTE = 2 ** 20;
const LOOK_MS = 1_000;
/** The share of free space below which the alert GantryStorageFilling fires too. */
const LOW = 0.15;

/**
 * Refuses images a little before their volume is full. Under `gantry up` the database is on it too, and
 * needs room for what would make room: a deletion.
 */
export class FreeSpace {
  readonly #context: ServiceContext;
  #space: Awaited<ReturnType<BlobStore['space']>>;
  #lookedAt = 0;
  #isLow = false;

  constructor(context: ServiceContext) {
    this.#context = context;
    const gauges = [
      ['gantry_storage_free_bytes', 'free', 'Free space on the volume that holds the images.'],
      ['gantry_storage_size_bytes', 'size', 'The size of the volume that holds the images.'],
    ] as const;
    for (const [name, field, description] of gauges) {
      context.meter.createGauge(name, { description }, async (observe) => {
        await this.#look();
        if (this.#space) observe(this.#space[field]);
      });
    }
  }

  async check({ storage }: Policy): Promise<void> {
    await this.#look();
    if (!this.#space) return;
    const { free, size } = this.#space;
    const { reserveMebibytes = Math.min(1024, size / MEBIBYTE / 100) } = storage.limits;
    if (free < reserveMebibytes * MEBIBYTE)
      throw new Refusal('storage-failed', "The archive's disk is full: send again later", {
        cause: new Error(
          `${Math.floor(free / MEBIBYTE)} MiB are free, which is below storage.limits.reserveMebibytes`,
        ),
      });
  }

  async #look(): Promise<void> {
    if (Date.now() - this.#lookedAt < LOOK_MS) return;
    this.#lookedAt = Date.now();
    this.#space = await this.#context.blobs.space();
    const { free = 1, size = 1 } = this.#space ?? {};
    if (free / size < LOW && !this.#isLow)
      this.#context.log.warn(
        { freeMebibytes: Math.floor(free / MEBIBYTE) },
        "the archive's disk is filling",
      );
    this.#isLow = free / size < LOW;
  }
}
