import { batcher, type ServiceContext, traceContextOf } from '@gantry/runtime';
import type { KeptFile } from '../files/kept-file.ts';
import { correctImage } from '../filing/corrected-image.ts';
import type { Image } from '../filing/image.ts';
import { NOTE_CLASS } from '../filing/rejection-note.ts';
import type { InstanceRow } from '../index/instances.ts';
import { insertInstances, withRow } from '../index/instances.ts';
import { knowsOrdersOf } from '../index/orders.ts';
import type { OrderAnswer, WorklistClient } from '../worklist/client.ts';
import { type Filing, type FilingResult, fileImage, inNewTransaction } from './file-image.ts';
import { keepHidden, quarantineImage } from './hold.ts';
import { filingKey, OpenSeries } from './open-series.ts';
import type { Transfer } from './request.ts';

export interface Arrival {
  image: Image;
  file: KeptFile;
  durable: Promise<void>;
  transfer: Transfer;
  startedAt: number;
}

type Queued = InstanceRow & { filed?: boolean };

/**
 * Indexes what devices send. The first image of a series takes a transaction that decides where it
 * belongs; those that follow share one statement and one commit with whatever else is waiting.
 */
export class GroupCommit {
  readonly #context: ServiceContext;
  readonly #worklist: WorklistClient;
  readonly #open: OpenSeries;
  readonly #enqueue: (instance: Queued) => Promise<void>;

  constructor(context: ServiceContext, worklist: WorklistClient) {
    this.#context = context;
    this.#worklist = worklist;
    this.#open = new OpenSeries(context.tracer);
    this.#enqueue = batcher(async (instances: Queued[]) => {
      const filed = await context.database.inOneTrip((transaction) =>
        insertInstances(transaction, instances),
      );
      for (const instance of instances) instance.filed = filed.has(instance.file.blobKey);
    });
    context.loop('closing of series', { intervalMs: 1_000 }, async () => this.#open.sweep());
    context.onStop(() => this.#open.sweep(true));
  }

  async file(arrival: Arrival): Promise<FilingResult> {
    const key = filingKey(arrival.image);
    const filed = (await this.#follow(key, arrival)) ?? (await this.#decide(key, arrival));
    if (filed.outcome === 'stored') {
      this.#open.stored(key, filed.placement, arrival.transfer, arrival.file.size);
    }
    return filed;
  }

  async #follow(key: string, { image, file, durable }: Arrival): Promise<FilingResult | undefined> {
    const placement = this.#open.placementOf(key);
    if (
      !placement ||
      image.policy.device.storage.onlyKnownInstances ||
      image.sopClassUid === NOTE_CLASS
    )
      return undefined;
    const corrected = correctImage(image, placement);
    // The row is made while the file goes to the disk, and committed once it is there.
    const instance: Queued = withRow({ image, file, placement, corrected, follows: true });
    await durable;
    // If the batch failed, each image finds out on its own whose fault that was.
    await this.#enqueue(instance).catch(() => {});
    if (!instance.filed) return undefined;
    return { outcome: 'stored', placement, corrections: corrected.corrections };
  }

  /** The worklist is asked only where the archive's copy of the orders may lack something. */
  async #order({ studyInstanceUid: uid, accessionNumber, patient }: Image): Promise<OrderAnswer> {
    if (await knowsOrdersOf(this.#context.database, uid, accessionNumber)) return 'unscheduled';
    return this.#worklist.askUnlessDown({ studyInstanceUid: uid, accessionNumber, patient });
  }

  async #decide(key: string, arrival: Arrival): Promise<FilingResult> {
    const { image, file, transfer, startedAt } = arrival;
    const context = this.#context;
    const filing: Filing = {
      image,
      file,
      from: 'device',
      order: await this.#order(image),
      trace: transfer.trace,
      startSpan: (parent) =>
        traceContextOf(this.#open.spanOf(key, image, transfer, parent, startedAt)),
    };
    await arrival.durable;
    return inNewTransaction(context, async (transaction) => {
      const filed = await fileImage(context, transaction, filing);
      if (filed.outcome === 'quarantined')
        await quarantineImage(context, transaction, { image, file, ...filed });
      if (filed.outcome === 'hidden')
        await keepHidden(context, transaction, { image, file, ...filed });
      return filed;
    });
  }
}
