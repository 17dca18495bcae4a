import { DicomError, readHeader } from '@gantry/dicom';
import {
  blankRecord,
  demographicsOf,
  distinct,
  identityOf,
  type PatientRecord,
  recordsAfter,
} from '@gantry/identity';
import { PatientChanged } from '@gantry/proto';
import {
  type BlobEntry,
  BlobNotFoundError,
  namedPatient,
  restorePatientRecords,
  type ServiceContext,
  sql,
} from '@gantry/runtime';
import { type Decision, imageName, readDecisions } from '../files/decisions.ts';
import { hashOf, isReferenced, retireFile } from '../files/kept-file.ts';
import { IMAGES } from '../files/layout.ts';
import { provenanceOf } from '../files/provenance.ts';
import { followPatients } from '../filing/facts.ts';
import { fileImage, inNewTransaction } from '../filing/file-image.ts';
import { lockFacts } from '../filing/study.ts';
import { describeImage } from '../ingest/image.ts';
import { policyFor } from '../ingest/policy.ts';
import { Refusal } from '../ingest/refusal.ts';
import type { WorklistClient } from '../orders/worklist-client.ts';
import { insertHeld } from '../quarantine/hold.ts';
import { withdraw } from '../quarantine/withdraw.ts';
import { type Progress, Tally } from './progress.ts';

const NOBODY = { callingAeTitle: 'reindex', calledAeTitle: '', address: '' };
const NO_TRACE = { traceparent: '', tracestate: '' };
/** A younger file may belong to a transfer or a compression that is about to commit. */
const SETTLED_MS = 60 * 60_000;

type Decisions = Map<string, Pick<Decision, 'at' | 'held' | 'ruling'>>;

/** The records of a decision of format 1, which has an event and the patients as they were before it. */
function earlierRecords({ patientChanged, former }: Decision): PatientRecord[] {
  if (!patientChanged) return [];
  const { patient, version, aliases, resourceId } = PatientChanged.fromJSON(patientChanged);
  const now = namedPatient(patient);
  const source = resourceId === undefined ? 'feed' : 'client';
  const before = former.map((one) => ({
    ...blankRecord(identityOf(one), source),
    version: version - 1,
    demographics: demographicsOf(one),
    history: distinct([one]),
  }));
  return recordsAfter(before, {
    identity: identityOf(now),
    demographics: now,
    version,
    aliases,
    resourceId,
  });
}

/** Applies merges and renames again, and returns the latest decision on each image. */
async function replayDecisions(context: ServiceContext): Promise<Decisions> {
  const latest: Decisions = new Map();
  for await (const decision of readDecisions(context.blobs)) {
    const { images, at, held, ruling, records = earlierRecords(decision) } = decision;
    for (const image of images) latest.set(image, { at, held, ruling });
    if (records.length === 0) continue;
    await context.database.transaction(async (transaction) => {
      await lockFacts(transaction, 'change');
      await followPatients(
        context,
        transaction,
        await restorePatientRecords(transaction, records, new Date(at)),
      );
    });
  }
  return latest;
}

/** An index from a backup still shows the images that were withdrawn since. */
async function withdrawAgain(context: ServiceContext, uid: string, decisions: Decisions) {
  const [shown] = await context.database.query<{ key: number; hash: Buffer; receivedAt: Date }>(sql`
    SELECT key, received_sha256 AS hash, received_at AS "receivedAt"
    FROM instances WHERE uid = ${uid}`);
  const { held, at = '' } = (shown && decisions.get(imageName(uid, shown.hash))) ?? {};
  // One that was sent again after the decision was filed on its own merits.
  if (!shown || !held || shown.receivedAt > new Date(at)) return false;
  await context.database.transaction((transaction) =>
    withdraw(context, transaction, sql`i.key = ${shown.key}`, held, held),
  );
  return true;
}

async function restore(
  context: ServiceContext,
  worklist: WorklistClient,
  decisions: Decisions,
  { key: blobKey, size, modifiedAt }: BlobEntry,
): Promise<string> {
  const { blobs, database, site } = context;
  const source = {
    size,
    read: (start: number, end: number) => blobs.read(blobKey, { start, end }),
  };
  const { dataSet, meta, dataSetOffset, transferSyntax } = await readHeader(source, {
    format: 'file',
  });
  const origin = provenanceOf(meta);
  const sender = origin?.sender ?? NOBODY;
  const image = describeImage(dataSet, sender, policyFor(site.current, sender));
  const { sopInstanceUid: uid, studyInstanceUid, accessionNumber } = image;
  const withdrawn = await withdrawAgain(context, uid, decisions);
  if (await isReferenced(database, uid, blobKey)) return withdrawn ? 'quarantined' : 'known';
  const retired = await database.query(
    sql`SELECT 1 FROM replaced_blobs WHERE blob_key = ${blobKey}`,
  );
  if (retired.length > 0) return 'spare';

  const sha256 = await hashOf(blobs, blobKey, dataSetOffset);
  const receivedSha256 = origin?.receivedSha256
    ? Buffer.from(origin.receivedSha256, 'hex')
    : sha256;
  const file = {
    blobKey,
    size,
    dataSetOffset,
    sha256,
    receivedSha256,
    transferSyntaxUid: transferSyntax,
  };
  const receivedAt = origin ? new Date(origin.receivedAt) : modifiedAt;
  const { held, ruling } = decisions.get(imageName(uid, receivedSha256)) ?? {};
  const order = await worklist.askUnlessDown({
    studyInstanceUid,
    accessionNumber,
    patient: image.patient,
    ...ruling,
  });
  return inNewTransaction(context, async (transaction) => {
    const filing = { image, file, order, ruling, receivedAt, trace: NO_TRACE };
    const filed = held
      ? ({ outcome: 'quarantined', hold: held } as const)
      : await fileImage(context, transaction, { ...filing, from: 'blob-store' });
    if (filed.outcome === 'stored') return 'restored';
    if (filed.outcome === 'quarantined') {
      const dismissed = held?.dismissed;
      await insertHeld(transaction, { image, file, receivedAt, dismissed, ...filed });
      return 'quarantined';
    }
    if (Date.now() - modifiedAt.getTime() > SETTLED_MS) await retireFile(transaction, uid, blobKey);
    return 'spare';
  });
}

/** Adds every stored file that the index lacks. It deletes nothing, and ingest goes on meanwhile. */
export async function* reindex(context: ServiceContext, worklist: WorklistClient) {
  const { blobs } = context;
  const tally = new Tally(['known', 'restored', 'quarantined', 'spare', 'unreadable']);
  yield* tally.heartbeat();
  const decisions = await replayDecisions(context);
  for await (const _ of blobs.list(IMAGES)) {
    tally.total++;
    yield* tally.heartbeat();
  }
  for await (const blob of blobs.list(IMAGES)) {
    try {
      yield* tally.add(await restore(context, worklist, decisions, blob));
    } catch (error) {
      if (error instanceof BlobNotFoundError) continue;
      if (!(error instanceof DicomError || error instanceof Refusal)) throw error;
      yield* tally.add('unreadable', { blobKey: blob.key, state: `unreadable: ${error.message}` });
    }
  }
  const last: Progress = { ...tally.progress, finished: true };
  yield last;
}
