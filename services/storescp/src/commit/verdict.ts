import { DataSet } from '@gantry/dicom';
import { Status } from '@gantry/dimse';
import type { ServiceContext } from '@gantry/runtime';
import { referenceItem } from '../filing/rejection-note.ts';
import type { CommitmentRequest, Committable, Reference } from '../index/commitments.ts';
import { instancesToCommit } from '../index/commitments.ts';
import { inspectFile } from '../integrity/damage.ts';

/** PS3.3 C.14.1.1; the other reasons are DIMSE statuses. */
const DUPLICATE_TRANSACTION_UID = 0x0131;
const EventType = { AllCommitted: 1, FailuresExist: 2 };
const BATCH = 100;

export interface Verdict {
  committed: (Reference & Pick<Committable, 'key' | 'studyInstanceUid' | 'patientId'>)[];
  failed: (Reference & { reason: number })[];
}

export function duplicateVerdict({ instances }: CommitmentRequest): Verdict {
  const failed = instances.map((instance) => ({ ...instance, reason: DUPLICATE_TRANSACTION_UID }));
  return { committed: [], failed };
}

async function failureOf(context: ServiceContext, asked: Reference, stored: Committable) {
  if (stored.sopClassUid !== asked.sopClassUid) return Status.ClassInstanceConflict;
  return (await inspectFile(context, stored)) === 'intact' ? undefined : Status.ProcessingFailure;
}

/** Commits only what it has read back. A quarantined image fails, so the device keeps its copy. */
export async function checkCommitment(
  context: ServiceContext,
  { instances }: CommitmentRequest,
  stopping: AbortSignal,
): Promise<Verdict> {
  const { database } = context;
  const verdict: Verdict = { committed: [], failed: [] };
  for (let start = 0; start < instances.length; start += BATCH) {
    const batch = instances.slice(start, start + BATCH);
    const uids = batch.map((instance) => instance.sopInstanceUid);
    const { stored: rows, held } = await instancesToCommit(database, uids);
    for (const asked of batch) {
      stopping.throwIfAborted();
      const stored = rows.find((row) => row.sopInstanceUid === asked.sopInstanceUid);
      // With a differing duplicate, the stored copy may not be the one that this device means.
      if (held.includes(asked.sopInstanceUid)) {
        verdict.failed.push({ ...asked, reason: Status.ProcessingFailure });
      } else if (!stored) {
        verdict.failed.push({ ...asked, reason: Status.NoSuchSopInstance });
      } else {
        const reason = await failureOf(context, asked, stored);
        const { key, studyInstanceUid, patientId } = stored;
        if (reason) verdict.failed.push({ ...asked, reason });
        else verdict.committed.push({ ...asked, key, studyInstanceUid, patientId });
      }
    }
  }
  return verdict;
}

/** PS3.4 table J.3-2. */
export function reportOf(transactionUid: string, aeTitle: string, { committed, failed }: Verdict) {
  const failures = failed.map((instance) => ({
    ...referenceItem(instance),
    FailureReason: instance.reason,
  }));
  return {
    eventTypeId: failed.length > 0 ? EventType.FailuresExist : EventType.AllCommitted,
    dataSet: DataSet.of({
      RetrieveAETitle: aeTitle,
      TransactionUID: transactionUid,
      FailedSOPSequence: failed.length > 0 ? failures : undefined,
      ReferencedSOPSequence: committed.length > 0 ? committed.map(referenceItem) : undefined,
    }),
  };
}
