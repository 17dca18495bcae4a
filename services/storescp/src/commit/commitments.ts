import type { Association } from '@gantry/dimse';
import type { Job, ServiceContext, TraceContext } from '@gantry/runtime';
import { activeTraceContext, describeError, isTransient, JobFailure } from '@gantry/runtime';
import type { Sender } from '../filing/policy.ts';
import { agentOf } from '../filing/policy.ts';
import type { Commitment, CommitmentRequest } from '../index/commitments.ts';
import { insertCommitment, markReported, unreportedCommitment } from '../index/commitments.ts';
import { JobKinds } from '../index/job-kinds.ts';
import { sendReport } from './report.ts';
import type { Verdict } from './verdict.ts';
import { checkCommitment, duplicateVerdict, reportOf } from './verdict.ts';

/** Where a report may go without a new association, once `ready` has resolved. */
export interface OpenRequest {
  association: Association | undefined;
  ready: Promise<unknown>;
}

const MAX_RETRY_SECONDS = 600;

/** Storage Commitment as SCP. A request is durable before it is answered, and any replica reports. */
export class Commitments {
  readonly #context: ServiceContext;
  readonly #open = new Map<number, OpenRequest & { trace: TraceContext }>();

  constructor(context: ServiceContext) {
    this.#context = context;
  }

  /** Its job is this replica's first, as only that has the association. */
  async accept(request: CommitmentRequest, sender: Sender, open: OpenRequest): Promise<void> {
    const { database, replica } = this.#context;
    await database.transaction(async (transaction) => {
      const key = await insertCommitment(transaction, request, sender);
      this.#open.set(key, { ...open, trace: activeTraceContext() });
      // In case another replica comes to report it.
      setTimeout(() => this.#open.delete(key), 60_000).unref();
      transaction.queue({ kind: JobKinds.Commit, subject: String(key), replica });
    });
  }

  async report({ subject, signal }: Job): Promise<undefined> {
    const context = this.#context;
    const request = await unreportedCommitment(context.database, Number(subject));
    if (!request) return;
    const open = this.#open.get(request.key);
    this.#open.delete(request.key);
    const options = {
      parent: { traceparent: request.traceparent, tracestate: '' },
      links: open ? [open.trace] : [],
      attributes: { 'dicom.instances': request.instances.length },
    };
    await context.tracer
      .span('commit instances', options, async () => {
        const verdict = request.duplicate
          ? duplicateVerdict(request)
          : await checkCommitment(context, request, signal);
        await open?.ready;
        const report = reportOf(request.transactionUid, request.calledAeTitle, verdict);
        await sendReport(context, report, { ...request, association: open?.association }, signal);
        await recordReport(context, request, verdict);
      })
      .catch((error) => Promise.reject(isTransient(error) ? error : this.#failure(request, error)));
  }

  #failure({ requestedAt, callingAeTitle }: Commitment, err: unknown): JobFailure {
    const { site, log } = this.#context;
    const again =
      Date.now() - Number(requestedAt) < site.current.spec.storage.commitmentRetryHours * 3_600_000;
    log.warn(
      { err, callingAeTitle },
      `a commitment report failed, and ${again ? 'will be tried again' : 'is given up'}`,
    );
    return new JobFailure(
      `${callingAeTitle}: ${describeError(err)}`,
      again ? { maxSeconds: MAX_RETRY_SECONDS } : 'never',
    );
  }
}

function recordReport(
  { database }: ServiceContext,
  request: Commitment,
  { committed, failed }: Verdict,
) {
  return database.transaction(async (transaction) => {
    await markReported(
      transaction,
      request.key,
      committed.map(({ key }) => key),
    );
    const studies = new Set(committed.map((instance) => instance.studyInstanceUid));
    const details = { committed: String(committed.length), failed: String(failed.length) };
    transaction.audit({
      kind: 'instances-committed',
      action: 'R',
      outcome: failed.length > 0 ? 'failed' : 'success',
      agent: agentOf({ ...request, address: '' }),
      patientIds: committed.map((instance) => instance.patientId),
      entities: [
        { type: 'message', id: request.transactionUid, details },
        ...[...studies].map((id) => ({ type: 'study', id }) as const),
      ],
    });
  });
}
