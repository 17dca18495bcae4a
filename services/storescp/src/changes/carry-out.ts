// The job of a change: it brings each image that waits for it into line with the changes that stand.
// So the same work makes a change and undoes it, and can be broken off and begun again at any point.

import { isDeepStrictEqual } from 'node:util';
import type { Job, JobResult, ServiceContext } from '@gantry/runtime';
import { HttpError, JobFailure } from '@gantry/runtime';
import { changing, keepChange, takeEffect, undoChange } from '../correct/changes.ts';
import type { Change, ChangedImage } from '../filing/change.ts';
import { correctImage } from '../filing/corrected-image.ts';
import type { Changes } from '../filing/corrections.ts';
import type { Hiding } from '../filing/hold-reasons.ts';
import { hidings, isHiding } from '../filing/hold-reasons.ts';
import type { HiddenFile, PendingImage } from '../index/changed-images.ts';
import {
  clearPending,
  hiddenFilesOf,
  imagesOfChange,
  pendingImages,
  shownFilesOf,
  shownImagesOf,
} from '../index/changed-images.ts';
import { findChange, finishChange, listChanges } from '../index/changes.ts';
import { doubtImages, findClaim } from '../index/claims.ts';
import { redescribeStudy } from '../index/descriptions.ts';
import { retireFile } from '../index/files.ts';
import { lockInstanceWithFile, saveCorrections } from '../index/instance-changes.ts';
import { templateOf } from '../index/instance-metadata.ts';
import { findInstance, GATHER_SECONDS } from '../index/instances.ts';
import { queueSigning } from '../index/job-kinds.ts';
import { lockFacts } from '../index/locks.ts';
import { metadataOf } from '../index/metadata.ts';
import { packMetadata } from '../index/metadata-delta.ts';
import { removeHeld } from '../index/quarantine.ts';
import { lockStudy } from '../index/studies.ts';
import { DamagedFileError } from '../integrity/damage.ts';
import { holdAgain, readHeldImage, refile } from '../quarantine/refile.ts';
import { treatmentOf } from '../store/hide.ts';

const BATCH = 50;
/** For a file that is missing or damaged; sending the image again repairs it. */
const DAMAGED_RETRY_SECONDS = 600;

const hiddenBy: Partial<Record<Change['kind'], Hiding>> = {
  move: hidings.changing,
  release: hidings.changing,
  reject: hidings.rejected,
  delete: hidings.deleted,
};

/** What a change has to do with a file that is out of sight. What another decision hides, it leaves. */
function stepFor({ kind, undone }: Change, { formerHold }: ChangedImage, held: HiddenFile) {
  const isOwn = held.reason === hiddenBy[kind]?.reason || (kind === 'dismiss' && !isHiding(held));
  if (kind === 'release' && !undone) return isOwn || !isHiding(held) ? 'refile' : undefined;
  if (kind === 'delete' && !undone) return undefined;
  if (isOwn) return formerHold ?? 'refile';
  const placesIt = kind === 'move' || kind === 'release';
  return placesIt && (held.reason === hidings.rejected.reason || !held.dismissed)
    ? 'refile'
    : undefined;
}

async function fileAgain(
  context: ServiceContext,
  change: Change,
  listed: ChangedImage,
): Promise<void> {
  const { database } = context;
  for (const held of await hiddenFilesOf(database, listed)) {
    const step = stepFor(change, listed, held);
    if (!step) continue;
    const shown = await findInstance(database, held.sopInstanceUid);
    if (shown?.receivedSha256.equals(held.receivedSha256) && isHiding(held)) {
      // It has been sent again meanwhile.
      await database.transaction(async (transaction) => {
        await removeHeld(transaction, held.key);
        await retireFile(transaction, held.sopInstanceUid, held.blobKey);
      });
      continue;
    }
    const image = await readHeldImage(context, held);
    const ruling = change.kind === 'release' ? change.ruling : undefined;
    if (step === 'refile')
      await refile(context, { held, image, ruling, order: 'unscheduled', audited: true });
    else await holdAgain(context, held, image, step);
  }
}

/** An edit leaves an image where it is, and changes only what it goes out with. */
async function correctAgain(
  context: ServiceContext,
  change: Change,
  listed: ChangedImage,
): Promise<void> {
  const { database, site } = context;
  const [file] = await shownFilesOf(database, [listed]);
  if (!file) return;
  const received = await readHeldImage(context, file);
  await database.transaction(async (transaction) => {
    await lockFacts(transaction, 'read');
    const { image } = await treatmentOf(transaction, { image: received, file });
    await lockStudy(transaction, image.studyInstanceUid);
    const row = await lockInstanceWithFile(transaction, file);
    if (!row)
      throw new JobFailure(`the file of an image was replaced during change ${change.id}`, {
        maxSeconds: 1,
      });
    const claim = await findClaim(transaction, file.claimKey);
    if (!claim?.wanted) return;
    const idReplaced = claim.filed === 'under-stand-in' && image.receivedPatient.id !== '';
    const { corrections, dataSet } = correctImage(
      image,
      { wanted: claim.wanted, idReplaced },
      'CORRECT',
    );
    const essence = (one: Changes | null) => [one?.set, one?.remove];
    if (isDeepStrictEqual(essence(corrections), essence(row.corrections))) return;
    const metadata = packMetadata(
      metadataOf(dataSet, row),
      await templateOf(transaction, row.seriesKey),
    );
    await saveCorrections(
      transaction,
      [{ key: file.key, corrections, metadata }],
      site.current.spec.signing.enabled,
    );
    queueSigning(transaction, row.seriesInstanceUid, GATHER_SECONDS);
  });
}

/** False if more has come to do. */
function finish(context: ServiceContext, id: string): Promise<boolean> {
  return context.database.transaction(async (transaction) => {
    // A change and its undoing hold this alone, so the blob store never gets an older state after theirs.
    await lockFacts(transaction, 'read');
    const change = await findChange(transaction, id);
    if (!change) return true;
    if (change.kind === 'edit') {
      const studies = new Set(
        (await shownImagesOf(transaction, id, false)).map(({ studyUid }) => studyUid),
      );
      for (const uid of [...studies].sort()) {
        const study = await lockStudy(transaction, uid);
        if (study) await redescribeStudy(transaction, study.key);
      }
    }
    if (change.undone && 'doubt' in change && change.doubt) {
      const uids = (await imagesOfChange(transaction, id)).map(({ uid }) => uid);
      await doubtImages(transaction, uids, change.doubt);
    }
    await keepChange(context, transaction, change);
    return finishChange(transaction, id);
  });
}

/** A ruling that cannot be carried out is undone, and the reason thrown. */
export async function carryOut(context: ServiceContext, id: string, job?: Job): Promise<JobResult> {
  const { database } = context;
  const first = await findChange(database, id);
  if (first?.kind === 'reject' && first.note)
    await changing(context, async (transaction) =>
      takeEffect(context, transaction, (await findChange(transaction, id)) ?? first),
    );

  const [{ instances = 0, waiting = 0 } = {}] = await listChanges(database, { id, limit: 1 });
  let done = instances - waiting;
  let damage: DamagedFileError | undefined;
  for (let after = 0; ; ) {
    const batch = await pendingImages(database, id, after, BATCH);
    // After the images, so that one which waits for the undoing is not dealt with as before it.
    const change = await findChange(database, id);
    if (!change || batch.length === 0) break;
    const settled: PendingImage[] = [];
    for (const image of batch) {
      job?.signal.throwIfAborted();
      after = image.pending;
      try {
        await (change.kind === 'edit' ? correctAgain : fileAgain)(context, change, image);
        settled.push(image);
      } catch (error) {
        if (error instanceof HttpError && !change.undone)
          await takeBackRuling(context, change, error);
        if (!(error instanceof DamagedFileError)) throw error;
        damage = error;
      }
    }
    await clearPending(database, id, settled);
    done += settled.length;
    job?.report({ done, total: instances });
  }
  const isFinished = await finish(context, id);
  if (damage)
    throw job ? new JobFailure(damage.message, { maxSeconds: DAMAGED_RETRY_SECONDS }) : damage;
  return isFinished ? undefined : { againInSeconds: 0 };
}

function takeBackRuling(
  context: ServiceContext,
  change: Change,
  { message }: HttpError,
): Promise<void> {
  const act = { agent: change.agent, reason: `it could not be carried out: ${message}` };
  return changing(context, (transaction) => undoChange(context, transaction, change, act));
}
