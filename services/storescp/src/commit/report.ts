import { SopClass, WellKnownInstance, writeDataSet } from '@gantry/dicom';
import { type Association, formatStatus, statusKind, UNCOMPRESSED } from '@gantry/dimse';
import { pause, type ServiceContext } from '@gantry/runtime';
import { connectTo, destinationOf } from '../deliver/sending.ts';
import type { reportOf } from './verdict.ts';

export const COMMITMENT = SopClass.StorageCommitmentPushModel;
export const COMMITMENT_INSTANCE = WellKnownInstance.StorageCommitmentPushModelInstance;

type Report = ReturnType<typeof reportOf>;

const ANSWER_TIMEOUT_MS = 10_000;

async function send(association: Association, { eventTypeId, dataSet }: Report): Promise<void> {
  const context = association.context(COMMITMENT);
  const data = writeDataSet(dataSet, context.transferSyntax);
  const request = { sopInstanceUid: COMMITMENT_INSTANCE, eventTypeId, data };
  const answered = new AbortController();
  const silence = pause(ANSWER_TIMEOUT_MS, answered.signal);
  const response = await Promise.race([
    association.nEventReport(context, request),
    silence,
  ]).finally(() => answered.abort());
  if (!response) throw new Error('the device did not answer the report');
  if (statusKind(response.status) === 'failure') {
    throw new Error(`the device answered the report with ${formatStatus(response.status)}`);
  }
}

/** On the requester's association while it lasts, and otherwise on one from the title it called. */
export async function sendReport(
  context: ServiceContext,
  report: Report,
  to: { callingAeTitle: string; calledAeTitle: string; association?: Association },
  signal: AbortSignal,
): Promise<void> {
  const destination = destinationOf(context, to.callingAeTitle);
  if (to.association && !to.association.outcome) {
    try {
      return await send(to.association, report);
    } catch (error) {
      if (!destination) throw error;
    }
  }
  if (!destination) throw new Error('the association has ended, and the device has no address');
  const proposal = {
    abstractSyntax: COMMITMENT,
    transferSyntaxes: UNCOMPRESSED.slice(0, 2),
    roles: { scu: false, scp: true },
  };
  const options = { callingAeTitle: to.calledAeTitle, signal };
  const association = await connectTo(context, destination, [proposal], options);
  try {
    await send(association, report);
    await association.release();
  } catch (error) {
    association.abort();
    throw error;
  }
}
