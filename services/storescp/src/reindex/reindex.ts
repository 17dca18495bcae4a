import type { BlobEntry, ServiceContext } from '@gantry/runtime';
import { BlobNotFoundError } from '@gantry/runtime';
import { checkStudy, DURING_MERGE } from '../correct/new-facts.ts';
import { IMAGES } from '../files/layout.ts';
import { doubtImages } from '../index/claims.ts';
import { clearDamage } from '../index/files.ts';
import { addFoundFiles, forgetFoundFiles, foundFiles } from '../index/found-files.ts';
import { reportDamage } from '../integrity/damage.ts';
import type { Progress } from '../integrity/tally.ts';
import { Tally } from '../integrity/tally.ts';
import { releaseHeld } from '../quarantine/refile.ts';
import type { WorklistClient } from '../worklist/client.ts';
import { replayDecisions } from './replay.ts';
import { restoreChanges, settleChanges } from './restore-changes.ts';
import type { Reindexing, Restored } from './restore-file.ts';
import { restoreFile } from './restore-file.ts';

const BATCH = 500;

async function* listFiles({ blobs, database }: ServiceContext, run: number, tally: Tally) {
  const found: BlobEntry[] = [];
  for await (const blob of blobs.list(IMAGES)) {
    tally.total++;
    if (found.push(blob) === BATCH) await addFoundFiles(database, run, found.splice(0));
    yield* tally.heartbeat();
  }
  await addFoundFiles(database, run, found);
}

async function* restoreAll(reindexing: Omit<Reindexing, 'defersHeld'>, run: number, tally: Tally) {
  const { context, worklist } = reindexing;
  const { database } = context;
  const damaged: (Restored & { outcome: 'damaged' })[] = [];
  const withHeld = new Set<string>();
  // Held images come last, so that none is judged again by a part of its study.
  const deferred: BlobEntry[] = [];
  async function* inTurn() {
    for await (const blob of foundFiles(database, run)) yield { blob, defersHeld: true };
    for (const blob of deferred) yield { blob, defersHeld: false };
  }
  for await (const { blob, defersHeld } of inTurn()) {
    const restored = await restoreFile({ ...reindexing, defersHeld }, blob).catch((error) => {
      if (!(error instanceof BlobNotFoundError)) throw error;
    });
    if (restored?.outcome === 'quarantined' && restored.studyUid) withHeld.add(restored.studyUid);
    if (restored?.outcome === 'deferred') deferred.push(blob);
    else if (restored?.outcome === 'damaged') damaged.push(restored);
    else if (restored?.outcome === 'unreadable')
      yield* tally.add('unreadable', {
        blobKey: blob.key,
        state: `unreadable: ${restored.problem}`,
      });
    else if (restored) yield* tally.add(restored.outcome);
  }
  // Last, as a good copy of the image may have been among the files.
  for (const { file, receivedSha256 } of damaged) {
    await clearDamage(database, file.blobKey);
    const isNeeded = await reportDamage(context, file, 'damaged', receivedSha256);
    yield* isNeeded ? tally.add('damaged', { ...file, state: 'damaged' }) : tally.add('spare');
  }
  for (const uid of withHeld) {
    await checkStudy(context, worklist, uid);
    await releaseHeld(context, worklist, uid, context.draining);
    yield* tally.heartbeat();
  }
}

/**
 * Adds every stored file that the index lacks, in the order in which they came. It deletes nothing,
 * and ingest goes on meanwhile.
 */
export async function* reindex(
  context: ServiceContext,
  worklist: WorklistClient,
): AsyncGenerator<Progress> {
  const tally = new Tally(['known', 'restored', 'quarantined', 'spare', 'unreadable', 'damaged']);
  yield* tally.heartbeat();
  const decisions = await replayDecisions(context);
  await restoreChanges(context);
  const run = Date.now();
  try {
    yield* listFiles(context, run, tally);
    yield* restoreAll({ context, worklist, decisions }, run, tally);
    const doubted = [...decisions].filter(([, { duringUndoneMerge }]) => duringUndoneMerge);
    await doubtImages(
      context.database,
      doubted.map(([name]) => name.replace(/\/.*/, '')),
      DURING_MERGE,
    );
    await settleChanges(context);
  } finally {
    await forgetFoundFiles(context.database, run);
  }
  yield { ...tally.progress, finished: true };
}
