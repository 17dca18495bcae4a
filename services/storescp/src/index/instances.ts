import { isDeepStrictEqual } from 'node:util';
import type { DataSet } from '@gantry/dicom';
import { Tag } from '@gantry/dicom';
import type { NamedPatient, WantedPatient } from '@gantry/identity';
import type { Transaction } from '@gantry/runtime';
import { type Queryable, sql } from '@gantry/runtime';
import type { KeptFile } from '../files/kept-file.ts';
import type { Corrected } from '../filing/corrected-image.ts';
import type { Corrections } from '../filing/corrections.ts';
import type { Image } from '../filing/image.ts';
import { chooseCompression } from '../rules/compression.ts';
import { forwardTargets, ruleFor } from '../rules/forwarding.ts';
import { integerOf, jsonb } from './attributes.ts';
import { templateOf } from './instance-metadata.ts';
import { JobKinds, queueSigning } from './job-kinds.ts';
import { metadataOf } from './metadata.ts';
import { packMetadata } from './metadata-delta.ts';
import type { StoredObject } from './stored-object.ts';
import { objectColumns, placedInstances } from './stored-object.ts';

/** What an image's row need not repeat. */
export interface Shared {
  template: string | undefined;
  receivedPatient: NamedPatient | undefined;
}

/** Takes it from this image, if it is the first of its series or claim. */
export async function shareWith(
  transaction: Transaction,
  seriesKey: number,
  claimKey: number,
  image: Image,
  dataSet: DataSet,
): Promise<Shared> {
  const [template, [claim]] = await Promise.all([
    templateOf(transaction, seriesKey, metadataOf(dataSet, image)),
    transaction.query<{ received: NamedPatient }>(sql`
      UPDATE claims SET received_patient = coalesce(received_patient, ${sql.json(image.receivedPatient)})
      WHERE key = ${claimKey} RETURNING received_patient AS received`),
  ]);
  return { template, receivedPatient: claim?.received };
}

/** Where an image goes, and what it is to say of its patient. */
export interface Placement {
  seriesKey: number;
  /** The placement holds only while the series has this epoch. */
  epoch: number;
  claimKey: number;
  wanted: WantedPatient;
  idReplaced: boolean;
  /** Without it, an image's row is kept whole. */
  shared: Shared | undefined;
}

export interface NewInstance {
  image: Image;
  file: KeptFile;
  placement: Placement;
  corrected: Corrected;
  receivedAt?: Date;
  /** Found by a reindex: it was forwarded when it first came. */
  restored?: boolean;
  /** It is not the first of its series to arrive just now, so more may be coming. */
  follows?: boolean;
}

/** The images of a series that come within this time are signed together, and forwarded together. */
export const GATHER_SECONDS = 1.5;

const bytea = (bytes: Buffer) => `\\x${bytes.toString('hex')}`;

function rowOf({ image, file, placement, corrected, receivedAt, restored, follows }: NewInstance) {
  const { sender, policy } = image;
  const recipients = restored ? [] : forwardTargets(policy.site, { ...image, ...sender });
  return {
    uid: image.sopInstanceUid,
    series_key: placement.seriesKey,
    claim_key: placement.claimKey,
    epoch: placement.epoch,
    sop_class_uid: image.sopClassUid,
    number: integerOf(image.header, Tag.InstanceNumber),
    transfer_syntax_uid: file.transferSyntaxUid,
    blob_key: file.blobKey,
    data_set_offset: file.dataSetOffset,
    size: file.size,
    sha256: bytea(file.sha256),
    received_sha256: bytea(file.receivedSha256),
    // A replica of the earlier release would leave it behind when it compresses the file.
    checksum: placement.shared && file.checksum && bytea(file.checksum),
    calling_ae_title: sender.callingAeTitle,
    called_ae_title: sender.calledAeTitle,
    address: sender.address,
    received_at: receivedAt,
    received_patient: isDeepStrictEqual(image.receivedPatient, placement.shared?.receivedPatient)
      ? {}
      : image.receivedPatient,
    performed_step_uid: image.performedStepUid,
    corrections: corrected.corrections && jsonb(corrected.corrections),
    sign: policy.site.spec.signing.enabled,
    compression: chooseCompression(image, corrected.dataSet, file.transferSyntaxUid),
    metadata: packMetadata(metadataOf(corrected.dataSet, image), placement.shared?.template),
    destinations: recipients.map(({ destination }) => destination),
    projects: recipients.map(({ project }) => project),
    follows,
  };
}

/** An instance with its row, which takes a while to make. */
export type InstanceRow = NewInstance & { row: ReturnType<typeof rowOf> };

export const withRow = (instance: NewInstance): InstanceRow => ({
  ...instance,
  row: rowOf(instance),
});

function queueWork(transaction: Transaction, { image, follows, row }: InstanceRow): void {
  const { seriesInstanceUid: subject, policy } = image;
  transaction.queue({
    kind: JobKinds.Announce,
    subject,
    // Even with no delay, a series that is streaming in is not announced after each image.
    delaySeconds: Math.max(policy.announceDelaySeconds, follows ? 0.25 : 0),
    reschedule: true,
  });
  const soon = follows ? GATHER_SECONDS : 0.05;
  if (row.compression) transaction.queue({ kind: JobKinds.Compress, subject });
  else if (row.sign) queueSigning(transaction, subject, soon);
  for (const destination of row.destinations) {
    const rule = ruleFor(policy.site, destination, { ...image, ...image.sender });
    const delaySeconds = Math.max(rule?.delaySeconds ?? 0, soon);
    transaction.queue({ kind: JobKinds.Forward, subject, destination, delaySeconds });
  }
}

/**
 * Files any number of instances in one statement, and returns the blob keys of those it filed. It
 * leaves out an instance that is known, or whose series has changed or is held by someone else, or
 * one that merely follows others while a change names it.
 * Instances get their keys under the series' lock, so within a series they commit in key order.
 */
export async function insertInstances(
  transaction: Transaction,
  instances: readonly InstanceRow[],
): Promise<Set<string>> {
  const seriesKeys = [...new Set(instances.map(({ placement }) => placement.seriesKey))];
  const rows = instances.map(({ row }) => row);
  // Before the answer, so that the commit can go with the statement. A spare job finds nothing to do.
  for (const instance of instances) queueWork(transaction, instance);
  const filed = await transaction.query<{ blob_key: string }>(sql`
    WITH given AS (
      SELECT * FROM json_to_recordset(${JSON.stringify(rows)}) AS given (
        uid text, series_key bigint, claim_key bigint, epoch integer, sop_class_uid text, number integer,
        transfer_syntax_uid text, blob_key text, data_set_offset integer, size bigint,
        sha256 bytea, received_sha256 bytea, checksum bytea, calling_ae_title text, called_ae_title text,
        address text, received_at timestamptz, received_patient jsonb, performed_step_uid text,
        corrections text, sign boolean, compression jsonb, metadata text, destinations text[],
        projects text[], follows boolean)
    ), held AS (
      SELECT key, epoch FROM series WHERE key = ANY(${seriesKeys})
      FOR NO KEY UPDATE SKIP LOCKED
    ), filed AS (
      INSERT INTO instances (
        uid, series_key, claim_key, sop_class_uid, number, transfer_syntax_uid, blob_key, data_set_offset,
        size, sha256, received_sha256, checksum, calling_ae_title, called_ae_title, address, received_at,
        received_patient, performed_step_uid, corrections, sign_at, compression, metadata)
      SELECT
        uid, series_key, claim_key, sop_class_uid, number, transfer_syntax_uid, blob_key, data_set_offset,
        size, sha256, received_sha256, checksum, calling_ae_title, called_ae_title, address,
        coalesce(received_at, now()), received_patient, performed_step_uid, corrections::jsonb,
        CASE WHEN sign THEN now() END, compression, metadata
      FROM given JOIN held ON held.key = series_key AND held.epoch = given.epoch
      WHERE follows IS NULL OR NOT EXISTS (SELECT FROM changed_images WHERE uid = given.uid OFFSET 0)
      ON CONFLICT (uid) DO NOTHING
      RETURNING key, blob_key
    ), forwarded AS (
      INSERT INTO forwards (instance_key, destination, project)
      SELECT key, unnest(destinations), unnest(projects) FROM filed JOIN given USING (blob_key)
    )
    SELECT blob_key FROM filed`);
  return new Set(filed.map((row) => row.blob_key));
}

export interface KnownInstance extends StoredObject {
  studyKey: number;
  studyUid: string;
  receivedAt: Date;
  formerCorrections: Corrections[] | null;
}

export async function findInstance(database: Queryable, uid: string) {
  const rows = await database.query<KnownInstance>(sql`
    SELECT ${objectColumns}, st.key AS "studyKey", st.uid AS "studyUid", i.received_at AS "receivedAt",
      i.former_corrections AS "formerCorrections"
    FROM ${placedInstances} WHERE i.uid = ${uid}`);
  return rows.at(0);
}
