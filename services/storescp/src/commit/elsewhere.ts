// Storage Commitment as SCU: whether another archive has taken responsibility for a study.

import { DataSet, DicomError, generateUid, readDataSet, Tag, writeDataSet } from '@gantry/dicom';
import type { IncomingRequest, Reply } from '@gantry/dimse';
import { formatStatus, Status, StatusError, statusKind, UNCOMPRESSED } from '@gantry/dimse';
import type { Queryable, ServiceContext } from '@gantry/runtime';
import { pause } from '@gantry/runtime';
import { connectTo, destinationOf, noSuchDestination } from '../deliver/sending.ts';
import { textOf } from '../filing/patient-changes.ts';
import { copyUid } from '../filing/recalled-copy.ts';
import { referenceItem } from '../filing/rejection-note.ts';
import type { Reference } from '../index/commitments.ts';
import { recallsOf } from '../index/copies.ts';
import { JobKinds } from '../index/job-kinds.ts';
import { chosenShown } from '../index/query/chosen.ts';
import {
  askedCommitment,
  forgetCommitmentAsked,
  noteCommitmentAnswer,
  noteCommitmentAsked,
} from '../index/retention.ts';
import { COMMITMENT, COMMITMENT_INSTANCE } from './report.ts';

export const REQUEST_STORAGE_COMMITMENT = 1;
/** An answer that takes longer has the rules applied again when it comes. */
const WAIT_SECONDS = 5;
/** How long an answer counts, and how long one is waited for before asking again. */
const VALID_SECONDS = 86_400;

export async function readCommitmentData({ data, context }: IncomingRequest): Promise<DataSet> {
  try {
    return readDataSet(await data.bytes(), context.transferSyntax);
  } catch (error) {
    throw error instanceof DicomError
      ? new StatusError(Status.ProcessingFailure, error.message)
      : error;
  }
}

/** For a report on the association that asked, or on one that the other archive opens. */
export async function takeReport(
  { database }: ServiceContext,
  from: string,
  request: IncomingRequest,
): Promise<Reply> {
  const dataSet = await readCommitmentData(request);
  const uidsIn = (tag: number) =>
    dataSet.items(tag).map((item) => textOf(item, Tag.ReferencedSOPInstanceUID));
  const failed = new Set(uidsIn(Tag.FailedSOPSequence));
  const committed = uidsIn(Tag.ReferencedSOPSequence).filter((uid) => !failed.has(uid));
  const asked = await noteCommitmentAnswer(
    database,
    from,
    textOf(dataSet, Tag.TransactionUID),
    committed,
  );
  if (!asked)
    return {
      status: Status.InvalidArgumentValue,
      errorComment: 'No such commitment was asked for',
    };
  if (asked.committed && asked.ageSeconds > WAIT_SECONDS - 1)
    await database.queue({ kind: JobKinds.Retention, delaySeconds: 2, reschedule: true });
  return { status: Status.Success };
}

/** The study's images, under the UIDs that the other archive has for them. */
async function referencesOf(
  database: Queryable,
  studyInstanceUid: string,
  destination: string,
): Promise<Reference[]> {
  const images = await chosenShown(database, { studyInstanceUid });
  const recalls = await recallsOf(
    database,
    { destination, project: '' },
    images.map(({ sopInstanceUid }) => sopInstanceUid),
  );
  return images.map(({ sopClassUid, sopInstanceUid: uid }) => ({
    sopClassUid,
    sopInstanceUid: copyUid(uid, recalls.get(uid)),
  }));
}

/** As far as the archive has answered for the images that the study has now. */
export async function commitmentOf(database: Queryable, studyUid: string, destination: string) {
  const asked = await askedCommitment(database, studyUid, destination);
  if (!asked || asked.ageSeconds > VALID_SECONDS) return 'unknown';
  const named = new Set(asked.instanceUids);
  const references = await referencesOf(database, studyUid, destination);
  if (!references.every(({ sopInstanceUid }) => named.has(sopInstanceUid))) return 'unknown';
  return asked.committed === null ? 'asked' : asked.committed ? 'committed' : 'refused';
}

/** Asks, and waits a little for the answer. Throws if the archive cannot be asked. */
export async function askForCommitment(
  context: ServiceContext,
  studyUid: string,
  aeTitle: string,
  signal: AbortSignal,
): Promise<void> {
  const { database, site } = context;
  const destination = destinationOf(context, aeTitle);
  if (!destination) throw new Error(noSuchDestination(aeTitle));
  const association = await connectTo(
    context,
    destination,
    [{ abstractSyntax: COMMITMENT, transferSyntaxes: UNCOMPRESSED.slice(0, 2) }],
    {
      callingAeTitle: site.current.spec.storage.aeTitle,
      handlers: { nEventReport: (request) => takeReport(context, aeTitle, request) },
      signal,
    },
  );
  try {
    const accepted = association.findContext(COMMITMENT);
    if (!accepted) throw new Error('it does not offer Storage Commitment');
    const request = {
      transactionUid: generateUid(),
      instances: await referencesOf(database, studyUid, aeTitle),
    };
    await noteCommitmentAsked(database, studyUid, aeTitle, request);
    const dataSet = DataSet.of({
      TransactionUID: request.transactionUid,
      ReferencedSOPSequence: request.instances.map(referenceItem),
    });
    const { status } = await association.nAction(accepted, {
      sopInstanceUid: COMMITMENT_INSTANCE,
      actionTypeId: REQUEST_STORAGE_COMMITMENT,
      data: writeDataSet(dataSet, accepted.transferSyntax),
    });
    if (statusKind(status) === 'failure')
      throw new Error(`it answered the request with ${formatStatus(status)}`);
    const until = Date.now() + WAIT_SECONDS * 1000;
    while (
      Date.now() < until &&
      !signal.aborted &&
      (await askedCommitment(database, studyUid, aeTitle))?.committed === null
    )
      await pause(50, signal);
  } catch (error) {
    await forgetCommitmentAsked(database, studyUid, aeTitle);
    throw error;
  } finally {
    await association.release();
  }
}
