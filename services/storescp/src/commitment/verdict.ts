import { DataSet } from '@gantry/dicom';
import { Status } from '@gantry/dimse';
import { type ServiceContext, sql } from '@gantry/runtime';
import { checkFile, type KeptFile, keptColumns } from '../files/kept-file.ts';
import type { CommitmentRequest, Reference } from './request.ts';

/** PS3.3 C.14.1.1; the other reasons are DIMSE statuses. */
const DUPLICATE_TRANSACTION_UID = 0x0131;
const EventType = { AllCommitted: 1, FailuresExist: 2 };
const BATCH = 100;

interface Stored extends KeptFile {
  key: number;
  uid: string;
  sopClassUid: string;
  studyInstanceUid: string;
  patientId: string;
}

export interface Verdict {
  committed: (Reference & Pick<Stored, 'key' | 'studyInstanceUid' | 'patientId'>)[];
  failed: (Reference & { reason: number })[];
}

export function duplicateVerdict({ instances }: CommitmentRequest): Verdict {
  const failed = instances.map((instance) => ({ ...instance, reason: DUPLICATE_TRANSACTION_UID }));
  return { committed: [], failed };
}

async function failureOf({ blobs, log }: ServiceContext, asked: Reference, stored: Stored) {
  if (stored.sopClassUid !== asked.sopClassUid) return Status.ClassInstanceConflict;
  const state = await checkFile(blobs, stored);
  if (state === 'intact') return undefined;
  log.error({ sopInstanceUid: stored.uid, blobKey: stored.blobKey }, `a stored file is ${state}`);
  return Status.ProcessingFailure;
}

/** Commits only what it has read back. A quarantined image fails, so the device keeps its copy. */
export async function judge(
  context: ServiceContext,
  { instances }: CommitmentRequest,
  stopping: AbortSignal,
): Promise<Verdict> {
  const { database } = context;
  const verdict: Verdict = { committed: [], failed: [] };
  for (let start = 0; start < instances.length; start += BATCH) {
    const batch = instances.slice(start, start + BATCH);
    const uids = batch.map((instance) => instance.sopInstanceUid);
    const rows = await database.query<Stored>(sql`
      SELECT i.key, i.uid, i.sop_class_uid AS "sopClassUid", ${keptColumns},
             st.uid AS "studyInstanceUid", p.fhir_id AS "patientId"
      FROM instances i JOIN series se ON se.key = i.series_key
        JOIN studies st ON st.key = se.study_key JOIN patients p ON p.key = st.patient_key
      WHERE i.uid = ANY(${uids})`);
    const held = await database.query<{ uid: string }>(sql`
      SELECT uid FROM quarantine WHERE uid = ANY(${uids}) AND NOT dismissed`);
    for (const asked of batch) {
      stopping.throwIfAborted();
      const stored = rows.find(({ uid }) => uid === asked.sopInstanceUid);
      // With a differing duplicate, the stored copy may not be the one that this device means.
      if (held.some(({ uid }) => uid === asked.sopInstanceUid)) {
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
  const item = ({ sopClassUid, sopInstanceUid }: Reference) => ({
    ReferencedSOPClassUID: sopClassUid,
    ReferencedSOPInstanceUID: sopInstanceUid,
  });
  const failures = failed.map((instance) => ({
    ...item(instance),
    FailureReason: instance.reason,
  }));
  return {
    eventTypeId: failed.length > 0 ? EventType.FailuresExist : EventType.AllCommitted,
    dataSet: DataSet.of({
      RetrieveAETitle: aeTitle,
      TransactionUID: transactionUid,
      FailedSOPSequence: failed.length > 0 ? failures : undefined,
      ReferencedSOPSequence: committed.length > 0 ? committed.map(item) : undefined,
    }),
  };
}
