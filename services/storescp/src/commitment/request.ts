import { DicomError, readDataSet, SopClass, Tag, WellKnownInstance } from '@gantry/dicom';
import { type IncomingRequest, Status, StatusError } from '@gantry/dimse';
import { textOf } from '../corrections/patient-changes.ts';

export const COMMITMENT = SopClass.StorageCommitmentPushModel;
export const COMMITMENT_INSTANCE = WellKnownInstance.StorageCommitmentPushModelInstance;

const REQUEST_STORAGE_COMMITMENT = 1;

export interface Reference {
  sopClassUid: string;
  sopInstanceUid: string;
}

export interface CommitmentRequest {
  transactionUid: string;
  instances: Reference[];
}

function parse(bytes: Buffer, transferSyntax: string) {
  try {
    return readDataSet(bytes, transferSyntax);
  } catch (error) {
    throw error instanceof DicomError
      ? new StatusError(Status.ProcessingFailure, error.message)
      : error;
  }
}

/** PS3.4 J.3.2. Throws the status with which to refuse it. */
export async function readCommitmentRequest(request: IncomingRequest): Promise<CommitmentRequest> {
  if (request.sopClassUid !== COMMITMENT) {
    throw new StatusError(Status.NoSuchSopClass, 'N-ACTION is for Storage Commitment only');
  }
  if (request.sopInstanceUid !== COMMITMENT_INSTANCE) {
    throw new StatusError(Status.NoSuchSopInstance, `The instance must be ${COMMITMENT_INSTANCE}`);
  }
  if (request.command.actionTypeId !== REQUEST_STORAGE_COMMITMENT) {
    throw new StatusError(Status.NoSuchAction, 'The Action Type ID must be 1');
  }
  const dataSet = parse(await request.data.bytes(), request.context.transferSyntax);
  const transactionUid = textOf(dataSet, Tag.TransactionUID);
  const instances = dataSet.items(Tag.ReferencedSOPSequence).map((item) => ({
    sopClassUid: textOf(item, Tag.ReferencedSOPClassUID),
    sopInstanceUid: textOf(item, Tag.ReferencedSOPInstanceUID),
  }));
  const isUid = (uid: string) => uid.length > 0 && uid.length <= 64;
  if (!isUid(transactionUid)) {
    throw new StatusError(Status.InvalidArgumentValue, 'Transaction UID is missing or too long');
  }
  if (instances.length === 0 || !instances.flatMap(Object.values).every(isUid)) {
    const comment = 'Referenced SOP Sequence is empty, or an item lacks a UID';
    throw new StatusError(Status.InvalidArgumentValue, comment);
  }
  return { transactionUid, instances };
}
