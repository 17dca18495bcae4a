import { DicomError } from '@gantry/dicom';
import { Status } from '@gantry/dimse';
import { activeTraceContext, patientResourceId, type ServiceContext } from '@gantry/runtime';
import type { Archive, IngestOrigin, IngestRequest, IngestResult } from '../archive.ts';
import type { Reclaimer } from '../files/reclaim.ts';
import type { Filed } from '../filing/file-image.ts';
import { dataSetSource } from '../outgoing/open.ts';
import { checkIncomingSignatures } from '../signing/incoming.ts';
import type { Filer } from './filer.ts';
import { type Kept, keep } from './keep.ts';
import { LargeObjects } from './large-objects.ts';
import { IngestMetrics } from './metrics.ts';
import { unwrapFile } from './part10.ts';
import { type Policy, policyFor } from './policy.ts';
import { Refusal } from './refusal.ts';

const QUIET_MS = 100;

function refusalOf(cause: unknown): Refusal {
  if (cause instanceof Refusal) return cause;
  if (cause instanceof DicomError) {
    return new Refusal(cause.code === 'limit' ? 'limit-exceeded' : 'unreadable', cause.message);
  }
  const full = /^(ENOSPC|EDQUOT|53100)$/.test(Object(cause).code);
  const message = full ? "The archive's disk is full" : 'The archive cannot store just now';
  return new Refusal('storage-failed', `${message}: send again later`, { cause });
}

export class Ingest implements Archive {
  readonly context: ServiceContext;
  readonly #filer: Filer;
  readonly #reclaimer: Reclaimer;
  readonly #metrics: IngestMetrics;
  readonly #large = new LargeObjects();
  #lastAt = -Infinity;

  constructor(context: ServiceContext, filer: Filer, reclaimer: Reclaimer) {
    this.context = context;
    this.#filer = filer;
    this.#reclaimer = reclaimer;
    this.#metrics = new IngestMetrics(context);
  }

  busy(): boolean {
    return performance.now() - this.#lastAt < QUIET_MS;
  }

  ingest(request: IngestRequest): Promise<IngestResult> {
    return this.context.foreground.run(() => this.#receive(request, async () => request));
  }

  async ingestFile({ file, ...origin }: IngestOrigin & { file: AsyncIterable<Buffer> }) {
    return this.receiveFile({ ...origin, sopClassUid: '', sopInstanceUid: '' }, async () => file);
  }

  /** `open` gives a Part 10 file, which must hold the instance that `command` names, if any. */
  async receiveFile(
    command: Omit<IngestRequest, 'transferSyntaxUid' | 'dataSet'>,
    open: () => Promise<AsyncIterable<Buffer>>,
  ): Promise<IngestResult> {
    let chunks: AsyncIterator<Buffer> | undefined;
    try {
      return await this.#receive(command, async () => {
        chunks = (await open())[Symbol.asyncIterator]();
        return { ...command, ...(await unwrapFile(chunks)) };
      });
    } finally {
      await chunks?.return?.();
    }
  }

  async #receive(
    { sender, transfer: given, ...command }: Omit<IngestRequest, 'transferSyntaxUid' | 'dataSet'>,
    open: () => Promise<IngestRequest>,
  ): Promise<IngestResult> {
    const startedAt = Date.now();
    const started = performance.now();
    const policy = policyFor(this.context.site.current, sender);
    const transfer = given ?? { trace: activeTraceContext(), open: false };
    let { sopClassUid, sopInstanceUid } = command;
    let kept: Kept | undefined;
    this.#lastAt = started;
    try {
      const request = await open();
      sopClassUid ||= request.named?.sopClassUid ?? '';
      sopInstanceUid ||= request.named?.sopInstanceUid ?? '';
      const limit = policy.storage.limits.largeObjectsAtOnce;
      kept = await this.#large.pace(request.dataSet, limit, (dataSet) =>
        keep(this.context.blobs, { ...request, dataSet }, policy),
      );
      await this.#checkSignatures(kept);
      const filed = await this.#filer.file({ ...kept, transfer, startedAt });
      if (filed.outcome === 'duplicate') await this.#discard(kept);
      this.#metrics.taken(policy, sender, filed.outcome, kept.file, performance.now() - started);
      return resultOf(kept, filed, policy);
    } catch (error) {
      const refusal = refusalOf(error);
      if (kept && error instanceof Refusal) await this.#discard(kept);
      else if (kept) this.#reclaimer.doubt(leftover(kept));
      this.#metrics.refused(policy, sender, refusal);
      return {
        ...{ sopClassUid, sopInstanceUid, seriesInstanceUid: '', studyInstanceUid: '' },
        ...{ status: refusal.status, outcome: 'refused', comment: refusal.message },
      };
    } finally {
      this.#lastAt = performance.now();
    }
  }

  async #checkSignatures({ image, file, object }: Kept): Promise<void> {
    const refusal = await checkIncomingSignatures(this.context, {
      header: object,
      source: dataSetSource(this.context.blobs, file),
      sender: image.sender,
      patientId: image.patient.id ? patientResourceId(image.patient) : undefined,
    });
    if (refusal) throw new Refusal('signature-required', refusal);
  }

  async #discard(kept: Kept): Promise<void> {
    await this.#reclaimer.remove(leftover(kept)).catch(() => this.#reclaimer.doubt(leftover(kept)));
  }
}

function leftover({ image, file }: Kept) {
  return { uid: image.sopInstanceUid, blobKey: file.blobKey };
}

function resultOf({ image }: Kept, filed: Filed, { device }: Policy): IngestResult {
  const warn = filed.outcome === 'stored' && filed.corrected && device.storage.warnOnCoercion;
  return {
    status: warn ? Status.CoercionOfDataElements : Status.Success,
    outcome: filed.outcome,
    comment: filed.outcome === 'quarantined' ? `Kept in quarantine: ${filed.hold.detail}` : '',
    sopClassUid: image.sopClassUid,
    sopInstanceUid: image.sopInstanceUid,
    seriesInstanceUid: image.seriesInstanceUid,
    studyInstanceUid: image.studyInstanceUid,
  };
}
