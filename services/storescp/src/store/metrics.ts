import type { ServiceContext } from '@gantry/runtime';
import type { KeptFile } from '../files/kept-file.ts';
import type { Policy, Sender } from '../filing/policy.ts';
import type { Refusal } from '../filing/refusal.ts';

/** Counts what becomes of each object, and tells the operator of each refusal. */
export class IngestMetrics {
  readonly #context: ServiceContext;
  readonly #images;
  readonly #bytes;
  readonly #durations;
  readonly #refusals;

  constructor(context: ServiceContext) {
    const { meter } = context;
    this.#context = context;
    this.#images = meter.createCounter('gantry_images_total', {
      description: 'Objects taken in, by device and outcome: stored, duplicate or quarantined.',
    });
    this.#bytes = meter.createCounter('gantry_image_bytes_total', {
      description: 'Bytes of the objects taken in.',
    });
    this.#durations = meter.createHistogram('gantry_store_duration_seconds', {
      description: "The time from an object's first byte until it is durable.",
    });
    this.#refusals = meter.createCounter('gantry_store_refusals_total', {
      description: 'Objects refused, by device and reason.',
    });
  }

  taken(policy: Policy, sender: Sender, outcome: string, file: KeptFile, ms: number): void {
    const device = policy.device.name;
    const bytes = file.size - file.dataSetOffset;
    this.#images.add(1, { device, outcome });
    this.#bytes.add(bytes, { device });
    this.#durations.record(ms / 1000, { device });
    if (sender.calledAeTitle) this.#context.devices.countImages(sender.callingAeTitle, 1, bytes);
  }

  refused(policy: Policy, sender: Sender, { reason, message, cause }: Refusal): void {
    const { devices, log } = this.#context;
    this.#refusals.add(1, { device: policy.device.name, reason });
    if (reason === 'storage-failed') log.error({ err: cause }, 'an object could not be stored');
    if (sender.calledAeTitle) devices.refuse(sender, sender.callingAeTitle, { reason, message });
  }
}
