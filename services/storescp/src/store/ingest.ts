import { DicomError } from '@gantry/dicom';
import { Status } from '@gantry/dimse';
import { activeTraceContext, patientResourceId, type ServiceContext } from '@gantry/runtime';
import type { Corrections } from '../filing/corrections.ts';
import { type Policy, policyFor } from '../filing/policy.ts';
import { Refusal } from '../filing/refusal.ts';
import { openNewFile } from '../integrity/open-file.ts';
import type { Reclaimer } from '../integrity/reclaim.ts';
import { purposeFor } from '../rules/signing.ts';
import { digestOnArrival } from '../sign/digests.ts';
import type { FilingResult } from './file-image.ts';
import { FreeSpace } from './free-space.ts';
import type { GroupCommit } from './group-commit.ts';
import { checkIncomingSignatures } from './incoming-signatures.ts';
import { LargeObjects } from './large-objects.ts';
import { IngestMetrics } from './metrics.ts';
import { unwrapFile } from './part10.ts';
import { PromptSigning } from './prompt-signing.ts';
import type { ReceivedFile } from './receive-file.ts';
import { receiveFile } from './receive-file.ts';
import type { IngestOrigin, IngestRequest, IngestResult, Transfer } from './request.ts';

function refusalOf(cause: unknown): Refusal {
  if (cause instanceof Refusal) return cause;
  if (cause instanceof DicomError) {
    return new Refusal(cause.code === 'limit' ? 'limit-exceeded' : 'unreadable', cause.message);
  }
  const full = /^(ENOSPC|EDQUOT|53100)$/.test(Object(cause).code);
  const message = full ? "The archive's disk is full" : 'The archive cannot store just now';
  return new Refusal('storage-failed', `${message}: send again later`, { cause });
}

/** The one way in, for every protocol. Unless it is refused, an object is durable on return. */
export class Ingest {
  readonly context: ServiceContext;
  readonly #commits: GroupCommit;
  readonly #reclaimer: Reclaimer;
  readonly #metrics: IngestMetrics;
  readonly #signing: PromptSigning;
  readonly #space: FreeSpace;
  readonly #large = new LargeObjects();

  constructor(context: ServiceContext, commits: GroupCommit, reclaimer: Reclaimer) {
    this.context = context;
    this.#commits = commits;
    this.#reclaimer = reclaimer;
    this.#space = new FreeSpace(context);
    this.#signing = new PromptSigning(context);
    this.#metrics = new IngestMetrics(context);
  }

  ingest(request: IngestRequest): Promise<IngestResult> {
    return this.#receive(request, async () => request);
  }

  async ingestFile({ file, ...origin }: IngestOrigin & { file: AsyncIterable<Buffer> }) {
    return this.ingestOpened({ ...origin, sopClassUid: '', sopInstanceUid: '' }, async () => file);
  }

  /** `open` gives a Part 10 file, which must hold the instance that `command` names, if any. */
  async ingestOpened(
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
    const transfer = given ?? { trace: activeTraceContext() };
    let { sopClassUid, sopInstanceUid } = command;
    let received: ReceivedFile | undefined;
    try {
      const request = await open();
      sopClassUid ||= request.named?.sopClassUid ?? '';
      sopInstanceUid ||= request.named?.sopInstanceUid ?? '';
      await this.#space.check(policy);
      const limit = policy.storage.limits.largeObjectsAtOnce;
      received = await this.#large.pace(request.dataSet, limit, (dataSet) =>
        receiveFile(this.context.blobs, { ...request, dataSet }, policy),
      );
      await this.#checkSignatures(received);
      const filed = await this.#commits.file({ ...received, transfer, startedAt });
      if (filed.outcome === 'duplicate') await this.#discard(received);
      if (filed.outcome === 'stored') this.#signSoon(received, filed.corrections ?? null, transfer);
      const result = resultOf(received, filed, policy);
      this.#metrics.taken(
        policy,
        sender,
        result.outcome,
        received.file,
        performance.now() - started,
      );
      return result;
    } catch (error) {
      const refusal = refusalOf(error);
      if (received && error instanceof Refusal) await this.#discard(received);
      else if (received) this.#reclaimer.doubt(leftover(received));
      this.#metrics.refused(policy, sender, refusal);
      return {
        ...{ sopClassUid, sopInstanceUid, seriesInstanceUid: '', studyInstanceUid: '' },
        ...{ status: refusal.status, outcome: 'refused', comment: refusal.message },
      };
    }
  }

  async #checkSignatures({ image, file, object }: ReceivedFile): Promise<void> {
    const refusal = await checkIncomingSignatures(this.context, {
      header: object,
      source: openNewFile(this.context, file),
      sender: image.sender,
      patientId: image.patient.id ? patientResourceId(image.patient) : undefined,
    });
    if (refusal) throw new Refusal('signature-required', refusal);
  }

  #signSoon(
    { image, file, object, small }: ReceivedFile,
    corrections: Corrections | null,
    { ended }: Transfer,
  ) {
    const { sopClassUid, sender, policy } = image;
    const purpose = purposeFor(policy.site.spec.signing, { sopClassUid, ...sender });
    if (!purpose) return;
    if (small)
      digestOnArrival({ blobKey: file.blobKey, object, bytes: small, corrections }, purpose);
    if (ended) this.#signing.stored(image.seriesInstanceUid, ended);
  }

  async #discard(received: ReceivedFile): Promise<void> {
    await this.#reclaimer
      .remove(leftover(received))
      .catch(() => this.#reclaimer.doubt(leftover(received)));
  }
}

function leftover({ image, file }: ReceivedFile) {
  return { sopInstanceUid: image.sopInstanceUid, blobKey: file.blobKey };
}

function resultOf({ image }: ReceivedFile, filed: FilingResult, { device }: Policy): IngestResult {
  const warn = filed.outcome === 'stored' && filed.corrections && device.storage.warnOnCoercion;
  return {
    status: warn ? Status.CoercionOfDataElements : Status.Success,
    outcome: filed.outcome === 'hidden' ? 'stored' : filed.outcome,
    hidden: filed.outcome === 'hidden' ? filed.hold.reason : undefined,
    holdReason: filed.outcome === 'quarantined' ? filed.hold.reason : undefined,
    comment: filed.outcome === 'quarantined' ? `Kept in quarantine: ${filed.hold.detail}` : '',
    sopClassUid: image.sopClassUid,
    sopInstanceUid: image.sopInstanceUid,
    seriesInstanceUid: image.seriesInstanceUid,
    studyInstanceUid: image.studyInstanceUid,
  };
}
