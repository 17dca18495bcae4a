import {
  activeTraceContext,
  HttpError,
  patientResourceId,
  type ServiceContext,
  sql,
  type Transaction,
} from '@gantry/runtime';
import { imageName, type Ruling, recordDecision } from '../files/decisions.ts';
import { type KeptFile, keptColumns, retireFile } from '../files/kept-file.ts';
import { type Filed, fileImage, inNewTransaction } from '../filing/file-image.ts';
import { lockFacts } from '../filing/study.ts';
import { describeImage, type Image } from '../ingest/image.ts';
import { policyFor, type Sender } from '../ingest/policy.ts';
import type { OrderAnswer, WorklistClient } from '../orders/worklist-client.ts';
import { readStoredHeader } from '../outgoing/open.ts';

export interface HeldFile extends KeptFile {
  key: number;
  claimKey: number | null;
  sender: Sender;
  receivedAt: Date;
}

/** The select list of a `HeldFile`, over `quarantine i` or `instances i`. */
export const heldColumns = sql`
  i.key, i.claim_key AS "claimKey", ${keptColumns}, i.received_at AS "receivedAt",
  json_build_object(
    'callingAeTitle', i.calling_ae_title, 'calledAeTitle', i.called_ae_title, 'address', i.address
  ) AS sender`;

export async function readHeldImage({ blobs, site }: ServiceContext, held: HeldFile) {
  const { object } = await readStoredHeader(blobs, held);
  return describeImage(object.dataSet, held.sender, policyFor(site.current, held.sender));
}

export interface Refiling {
  held: HeldFile;
  image: Image;
  order: OrderAnswer;
  ruling?: Ruling;
  /** Runs in the transaction that files the image. */
  onFiled?(transaction: Transaction): void;
}

/** Files a quarantined image if it can now be placed. Undefined if someone else has dealt with it. */
export function refile(context: ServiceContext, refiling: Refiling): Promise<Filed | undefined> {
  const { held, image, order, ruling } = refiling;
  return inNewTransaction(context, async (transaction) => {
    await lockFacts(transaction, 'read');
    const locked = await transaction.query(sql`
      UPDATE quarantine SET retry = false
      WHERE key = ${held.key} AND blob_key = ${held.blobKey} RETURNING 1`);
    if (locked.length === 0) return undefined;
    const filed = await fileImage(context, transaction, {
      ...{ image, order, ruling, file: held, receivedAt: held.receivedAt },
      ...{ from: 'quarantine', trace: activeTraceContext() },
    });
    if (filed.outcome === 'quarantined') {
      // A ruling that cannot be carried out must leave nothing behind.
      if (ruling) throw new HttpError(409, filed.hold.detail);
      await transaction.query(sql`
        UPDATE quarantine SET
          reason = ${filed.hold.reason}, detail = ${filed.hold.detail}, claim_key = ${filed.claimKey ?? null}, retry = false
        WHERE key = ${held.key}`);
      return filed;
    }
    await transaction.query(sql`DELETE FROM quarantine WHERE key = ${held.key}`);
    if (filed.outcome === 'duplicate') {
      await retireFile(transaction, image.sopInstanceUid, held.blobKey);
      return filed;
    }
    const images = [imageName(image.sopInstanceUid, held.receivedSha256)];
    await recordDecision(context.blobs, { images, ruling });
    refiling.onFiled?.(transaction);
    return filed;
  });
}

/** Tries one image again whose conflict a merge, a rename or an order may have settled. */
export async function retryNext(context: ServiceContext, worklist: WorklistClient) {
  const { database, log } = context;
  const [held] = await database.query<HeldFile>(sql`
    SELECT ${heldColumns} FROM quarantine i WHERE retry ORDER BY claim_key IS NULL, key LIMIT 1`);
  if (!held) return false;
  const image = await readHeldImage(context, held).catch(async (err) => {
    log.warn({ err, blobKey: held.blobKey }, 'a quarantined image cannot be read');
    await database.query(sql`UPDATE quarantine SET retry = false WHERE key = ${held.key}`);
  });
  if (!image) return true;
  const { studyInstanceUid, accessionNumber, patient, sopInstanceUid } = image;
  const order = await worklist.askUnlessDown({ studyInstanceUid, accessionNumber, patient });
  // Without a claim, nothing says that the archive has heard of the order that it conflicted with.
  if (order === 'unreachable' && !held.claimKey) return false;
  const onFiled = (transaction: Transaction) =>
    transaction.audit({
      kind: 'instances-corrected',
      action: 'U',
      reason: 'released from quarantine: the conflict no longer exists',
      patientIds: [patientResourceId(patient)],
      entities: [
        { type: 'study', id: studyInstanceUid },
        { type: 'instance', id: sopInstanceUid },
      ],
    });
  await refile(context, { held, image, order, onFiled });
  return true;
}
