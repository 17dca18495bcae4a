import { DicomError } from '@gantry/dicom';
import type { Backfill, ServiceContext } from '@gantry/runtime';
import { lockStudyWithClaims } from '../correct/earlier-claims.ts';
import { settleWhatIsLeft } from '../correct/settle.ts';
import { takeOut } from '../correct/withdraw.ts';
import { hidings } from '../filing/hold-reasons.ts';
import { Refusal } from '../filing/refusal.ts';
import { readRejectionNote } from '../filing/rejection-note.ts';
import { keyObjectsAfter } from '../index/earlier-images.ts';
import { findInstance } from '../index/instances.ts';
import { lockFacts } from '../index/locks.ts';
import { DamagedFileError } from '../integrity/damage.ts';
import { readHeldImage } from '../quarantine/refile.ts';
import { applyNote } from '../store/hide.ts';

/** Format 1 stored a rejection note like any object, and it hid nothing. */
export const applyEarlierNotes =
  (context: ServiceContext): Backfill =>
  async (transaction, after) => {
    const { files, last } = await keyObjectsAfter(transaction, Number(after));
    for (const file of files) {
      const image = await readHeldImage(context, file).catch((error) => {
        if (![DamagedFileError, DicomError, Refusal].some((kind) => error instanceof kind))
          throw error;
      });
      const note = image && readRejectionNote(image.header);
      if (!image || !note) continue;
      await lockFacts(transaction, 'change');
      const { studyUid = image.studyInstanceUid } =
        (await findInstance(transaction, file.sopInstanceUid)) ?? {};
      await lockStudyWithClaims(context, transaction, studyUid);
      await applyNote(context, transaction, { image, file }, note);
      await takeOut(context, transaction, { instanceKeys: [file.key] }, hidings.note);
      await settleWhatIsLeft(context, transaction, studyUid);
    }
    return last?.toString();
  };
