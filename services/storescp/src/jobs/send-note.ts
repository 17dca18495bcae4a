import { readDataSet, Tag, TransferSyntax, writeDataSet } from '@gantry/dicom';
import { UNCOMPRESSED } from '@gantry/dimse';
import type { Job, ServiceContext } from '@gantry/runtime';
import { describeError, JobFailure, patientResourceId } from '@gantry/runtime';
import { deidentifyingFor } from '../deliver/copies.ts';
import { connectTo, destinationOf, noSuchDestination, storeAt } from '../deliver/sending.ts';
import { patientOf, textOf } from '../filing/patient-changes.ts';
import { NOTE_CLASS } from '../filing/rejection-note.ts';
import { forgetNote, outgoingNotes } from '../index/copies.ts';

const MAX_RETRY_SECONDS = 300;

/** Sends a change's rejection notes to one destination. A note is the only word that it gets, so it is tried for as long as it takes. */
export async function sendNotes(
  context: ServiceContext,
  { subject, destination: aeTitle, signal }: Job,
): Promise<undefined> {
  const { database, site, log } = context;
  const fail = (reason: string, hopeless = false) => {
    log.warn({ destination: aeTitle, change: subject }, `a rejection note was not sent: ${reason}`);
    return new JobFailure(reason, hopeless ? 'never' : { maxSeconds: MAX_RETRY_SECONDS });
  };
  const destination = destinationOf(context, aeTitle);
  if (!destination) throw fail(noSuchDestination(aeTitle));
  const contexts = [{ abstractSyntax: NOTE_CLASS, transferSyntaxes: UNCOMPRESSED.slice(0, 2) }];
  const options = { callingAeTitle: site.current.spec.storage.aeTitle, signal };
  const association = await connectTo(context, destination, contexts, options).catch((error) =>
    Promise.reject(fail(describeError(error))),
  );
  try {
    const transferSyntaxUid = association.findContext(NOTE_CLASS)?.transferSyntax;
    if (!transferSyntaxUid)
      throw fail('it takes no Key Object Selection: remove the images there by hand', true);
    for (const { key, project, dataSet: bytes } of await outgoingNotes(
      database,
      subject,
      aeTitle,
    )) {
      const note = readDataSet(bytes, TransferSyntax.ExplicitVRLittleEndian);
      const clean = project && (await deidentifyingFor(context, project));
      const open = async () => {
        const dataSet = clean ? await clean(note) : note;
        const sopInstanceUid = textOf(dataSet, Tag.SOPInstanceUID);
        return {
          transferSyntaxUid,
          sopInstanceUid,
          chunks: [writeDataSet(dataSet, transferSyntaxUid)],
        };
      };
      const delivery = await storeAt(
        { association, isRequester: false },
        { stored: { sopClassUid: NOTE_CLASS }, open },
      );
      if (delivery.result === 'failed') throw fail(delivery.reason, delivery.hopeless);
      const { id, issuer } = patientOf(note);
      await database.transaction(async (transaction) => {
        await forgetNote(transaction, key);
        transaction.audit({
          ...{ kind: 'instances-forwarded', action: 'R', reason: 'a rejection note' },
          patientIds: id ? [patientResourceId({ id, issuer })] : [],
          entities: [
            {
              type: 'study',
              id: textOf(note, Tag.StudyInstanceUID),
              details: { destination: aeTitle, change: subject },
            },
          ],
        });
      });
    }
  } finally {
    await association.release();
  }
}
