import { SpanKind, type TraceContext, type Tracer } from '@gantry/runtime';
import type { Span } from '@opentelemetry/api';
import type { Image } from '../filing/image.ts';
import { describedBy } from '../index/attributes.ts';
import type { Placement } from '../index/instances.ts';
import type { Transfer } from './request.ts';

interface Entry {
  span: Span;
  placement?: Placement;
  transfer: Transfer;
  transfers: number;
  images: number;
  bytes: number;
  lastAt: number;
}

const IDLE_MS = { afterTransfer: 1_000, duringTransfer: 30_000 };
const MAX_LINKS = 32;

function link(span: Span, { traceparent }: TraceContext): void {
  const [, traceId, spanId, flags = ''] = traceparent.split('-');
  if (traceId && spanId) span.addLink({ context: { traceId, spanId, traceFlags: Number(flags) } });
}

/** All that decides where an image is filed. Images that agree in it are filed alike. */
export function filingKey({ policy, sender, patient, ...image }: Image): string {
  return JSON.stringify([
    policy.site.version,
    sender,
    patient,
    image.accessionNumber,
    describedBy(image.header),
    image.receivedPatient.id,
    image.studyInstanceUid,
    image.seriesInstanceUid,
    image.performedStepUid,
    image.referencesScheduledStep,
  ]);
}

/**
 * The series that this replica is receiving. Each has one span however many images it gets, and
 * remembers the placement of its last image; the database checks that this still holds.
 */
export class OpenSeries {
  readonly #tracer: Tracer;
  readonly #entries = new Map<string, Entry>();

  constructor(tracer: Tracer) {
    this.#tracer = tracer;
  }

  placementOf(key: string): Placement | undefined {
    return this.#entries.get(key)?.placement;
  }

  spanOf(key: string, image: Image, transfer: Transfer, parent: TraceContext, startTime: number) {
    const open = this.#entries.get(key);
    if (open) return open.span;
    const span = this.#tracer.start('store series', {
      kind: SpanKind.INTERNAL,
      parent,
      links: [transfer.trace],
      startTime,
      attributes: {
        'dicom.study.uid': image.studyInstanceUid,
        'dicom.series.uid': image.seriesInstanceUid,
        'dicom.modality': image.modality,
        'device.name': image.policy.device.name,
      },
    });
    this.#entries.set(key, {
      span,
      transfer,
      transfers: 1,
      images: 0,
      bytes: 0,
      lastAt: Date.now(),
    });
    return span;
  }

  stored(key: string, placement: Placement | undefined, transfer: Transfer, bytes: number): void {
    const entry = this.#entries.get(key);
    if (!entry) return;
    const isNew = entry.transfer.trace.traceparent !== transfer.trace.traceparent;
    if (isNew && entry.transfers++ < MAX_LINKS) link(entry.span, transfer.trace);
    Object.assign(entry, { placement, transfer, lastAt: Date.now() });
    entry.images++;
    entry.bytes += bytes;
  }

  /** Ends the spans of series that have gone quiet, or of all. */
  sweep(all = false): void {
    for (const [key, { span, transfer, images, bytes, lastAt }] of this.#entries) {
      const limit =
        transfer.ended?.aborted === false ? IDLE_MS.duringTransfer : IDLE_MS.afterTransfer;
      if (!all && Date.now() - lastAt < limit) continue;
      span.setAttributes({ 'dicom.instances': images, 'dicom.bytes': bytes }).end(lastAt);
      this.#entries.delete(key);
    }
  }
}
