import { DicomError, readHeader } from '@gantry/dicom';
import { PatientChanged } from '@gantry/proto';
import { type BlobEntry, BlobNotFoundError, type ServiceContext, sql } from '@gantry/runtime';
import { type Decision, imageName, readDecisions } from '../files/decisions.ts';
import { hashOf, isReferenced, retireFile } from '../files/kept-file.ts';
import { IMAGES } from '../files/layout.ts';
import { provenanceOf } from '../files/provenance.ts';
import { fileImage, inNewTransaction } from '../filing/file-image.ts';
import { describeImage } from '../ingest/image.ts';
import { policyFor } from '../ingest/policy.ts';
import { Refusal } from '../ingest/refusal.ts';
import type { WorklistClient } from '../orders/worklist-client.ts';
import { onPatientChanged } from '../patients/feed.ts';
import { insertPatient } from '../patients/registry.ts';
import { insertHeld } from '../quarantine/hold.ts';
import { type Progress, Tally } from './progress.ts';

const NOBODY = { callingAeTitle: 'reindex', calledAeTitle: '', address: '' };
const NO_TRACE = { traceparent: '', tracestate: '' };
/** A younger file may belong to a transfer or a compression that is about to commit. */
const SETTLED_MS = 60 * 60_000;

type Decisions = Map<string, Pick<Decision, 'held' | 'ruling'>>;

/** Applies merges and renames again, and returns the latest decision on each image. */
async function replayDecisions(context: ServiceContext): Promise<Decisions> {
  const latest: Decisions = new Map();
  for await (const { images, patientChanged, former, ...made } of readDecisions(context.blobs)) {
    for (const image of images) latest.set(image, made);
    if (!patientChanged) continue;
    await context.database.transaction(async (transaction) => {
      for (const patient of former) await insertPatient(transaction, patient);
      await onPatientChanged(context, PatientChanged.fromJSON(patientChanged), transaction, true);
    });
  }
  return latest;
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
  if (await isReferenced(database, uid, blobKey)) return 'known';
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
    patient: image.claim,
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
      await insertHeld(transaction, { image, file, receivedAt, dismissed, hold: filed.hold });
      return 'quarantined';
    }
    if (Date.now() - modifiedAt.getTime() > SETTLED_MS) await retireFile(transaction, uid, blobKey);
    return 'spare';
  });
}

/** Adds every stored file that the index lacks. It removes nothing, and ingest goes on meanwhile. */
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
