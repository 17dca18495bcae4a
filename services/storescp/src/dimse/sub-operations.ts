import { DataSet, writeDataSet } from '@gantry/dicom';
import { type Reply, Status, type SubOperations } from '@gantry/dimse';
import type { Delivery } from '../deliver/sending.ts';

/** What a UI element holds in explicit VR. */
const MAX_UID_LIST_LENGTH = 0xfffe;

/** The sub-operations of one C-MOVE or C-GET. */
export class SubOperationCount {
  completed = 0;
  warning = 0;
  failed = 0;
  /** Of the first failure. */
  reason: string | undefined;
  readonly #failedUids: string[] = [];
  #listLength = 0;

  constructor(readonly total: number) {}

  add(sopInstanceUid: string, delivery: Delivery): void {
    this[delivery.result]++;
    if (delivery.result !== 'failed') return;
    this.reason ??= delivery.reason;
    this.#listLength += sopInstanceUid.length + 1;
    if (this.#listLength <= MAX_UID_LIST_LENGTH) this.#failedUids.push(sopInstanceUid);
  }

  get counts(): Required<SubOperations> {
    const { completed, warning, failed } = this;
    return {
      remaining: Math.max(0, this.total - completed - warning - failed),
      completed,
      warning,
      failed,
    };
  }

  /** PS3.4 C.4.2.3.1. What was counted but has since left the index did not arrive, so it failed. */
  finalReply(cancelled: boolean, transferSyntax: string): Reply {
    const { remaining, completed, warning } = this.counts;
    const list = DataSet.of({ FailedSOPInstanceUIDList: this.#failedUids });
    const data = this.failed ? writeDataSet(list, transferSyntax) : undefined;
    if (cancelled && remaining > 0) return { status: Status.Cancel, ...this.counts, data };
    const failed = this.failed + remaining;
    const counts = { completed, warning, failed };
    if (failed + warning === 0) return { status: Status.Success, ...counts };
    if (completed + warning > 0)
      return { status: Status.SubOperationsCompleteWithFailures, ...counts, data };
    const errorComment = this.reason?.replace(/^instance \S+ cannot be sent: /, '');
    return { status: Status.UnableToPerformSubOperations, ...counts, errorComment, data };
  }
}
