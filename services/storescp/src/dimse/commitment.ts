import { Tag } from '@gantry/dicom';
import type { Reply } from '@gantry/dimse';
import { type IncomingRequest, Status, StatusError } from '@gantry/dimse';
import type { ServiceContext } from '@gantry/runtime';
import { pause } from '@gantry/runtime';
import { deviceOf } from '@gantry/site';
import type { Commitments } from '../commit/commitments.ts';
import { REQUEST_STORAGE_COMMITMENT, readCommitmentData } from '../commit/elsewhere.ts';
import { COMMITMENT, COMMITMENT_INSTANCE } from '../commit/report.ts';
import { textOf } from '../filing/patient-changes.ts';
import type { Sender } from '../filing/policy.ts';
import type { CommitmentRequest } from '../index/commitments.ts';

/** PS3.4 J.3.2. Throws the status with which to refuse it. */
async function readCommitmentRequest(request: IncomingRequest): Promise<CommitmentRequest> {
  if (request.sopClassUid !== COMMITMENT) {
    throw new StatusError(Status.NoSuchSopClass, 'N-ACTION is for Storage Commitment only');
  }
  if (request.sopInstanceUid !== COMMITMENT_INSTANCE) {
    throw new StatusError(Status.NoSuchSopInstance, `The instance must be ${COMMITMENT_INSTANCE}`);
  }
  if (request.command.actionTypeId !== REQUEST_STORAGE_COMMITMENT) {
    throw new StatusError(Status.NoSuchAction, 'The Action Type ID must be 1');
  }
  const dataSet = await readCommitmentData(request);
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

/** A device that means to release after asking has done so by then. */
const RELEASE_GRACE_MS = 250;

export async function requestCommitment(
  { site, devices }: ServiceContext,
  commitments: Commitments,
  sender: Sender,
  request: IncomingRequest,
): Promise<Reply> {
  const asked = await readCommitmentRequest(request);
  const { address, storage } = deviceOf(site.current, sender.callingAeTitle);
  if (!address && storage.commitmentReport !== 'SameAssociationOnly') {
    const message = 'No return address: set address in the ModalityAE of this device';
    devices.refuse(sender, sender.callingAeTitle, { reason: 'no-return-address', message });
    return { status: Status.ProcessingFailure, errorComment: message };
  }
  const association =
    storage.commitmentReport === 'NewAssociation' ? undefined : request.association;
  const ready = request.answered.then(() => association && pause(RELEASE_GRACE_MS));
  await commitments.accept(asked, sender, { association, ready });
  return { status: Status.Success };
}
