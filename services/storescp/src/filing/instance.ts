import { DataSet, Tag, toDicomJson } from '@gantry/dicom';
import type { WantedPatient } from '@gantry/identity';
import { type Queryable, sql } from '@gantry/runtime';
import { integerOf, jsonb } from '../catalog/attributes.ts';
import { metadataOf } from '../catalog/metadata.ts';
import { chooseCompression } from '../compression/rules.ts';
import { type Corrections, stamp, withChanges } from '../corrections/corrections.ts';
import { withPatient } from '../corrections/patient-changes.ts';
import type { KeptFile } from '../files/kept-file.ts';
import { forwardTargets } from '../forwarding/targets.ts';
import type { Image } from '../ingest/image.ts';

/** Where an image goes, and what it is to say of its patient. */
export interface Placement {
  seriesKey: number;
  /** The placement holds only while the series has this epoch. */
  epoch: number;
  claimKey: number;
  wanted: WantedPatient;
  idReplaced: boolean;
}

export interface Corrected {
  corrections: Corrections | null;
  dataSet: DataSet;
}

export function correct(
  image: Image,
  { wanted, idReplaced }: Pick<Placement, 'wanted' | 'idReplaced'>,
  reason: Corrections['reason'] = 'COERCE',
): Corrected {
  const { header, receivedPatient } = image;
  const changes = withPatient(image.changes, receivedPatient, wanted);
  if (idReplaced && image.policy.storage.patients.keepReplacedId) {
    const replaced = {
      PatientID: receivedPatient.id,
      IssuerOfPatientID: receivedPatient.issuer || undefined,
      TypeOfPatientID: 'TEXT',
    };
    const OtherPatientIDsSequence = [...header.items(Tag.OtherPatientIDsSequence), replaced];
    Object.assign(changes.set, toDicomJson(DataSet.of({ OtherPatientIDsSequence })));
  }
  const corrections = stamp(changes, reason);
  return { corrections, dataSet: withChanges(header, corrections) };
}

export interface NewInstance {
  image: Image;
  file: KeptFile;
  placement: Placement;
  corrected: Corrected;
  receivedAt?: Date;
  /** Found by a reindex: it was forwarded when it first came. */
  restored?: boolean;
}

const bytea = (bytes: Buffer) => `\\x${bytes.toString('hex')}`;

function rowOf({ image, file, placement, corrected, receivedAt, restored }: NewInstance) {
  const { sender, policy } = image;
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
    calling_ae_title: sender.callingAeTitle,
    called_ae_title: sender.calledAeTitle,
    address: sender.address,
    received_at: receivedAt,
    received_patient: image.receivedPatient,
    performed_step_uid: image.performedStepUid,
    corrections: corrected.corrections && jsonb(corrected.corrections),
    sign: policy.site.spec.signing.enabled,
    compression: chooseCompression(image, corrected.dataSet, file.transferSyntaxUid),
    metadata: metadataOf(corrected.dataSet, image),
    destinations: restored ? [] : forwardTargets(policy.site, { ...image, ...sender }),
    delay: policy.announceDelaySeconds,
  };
}

/**
 * Files any number of instances in one statement, and returns the blob keys of those it filed. It
 * leaves out an instance that is known, or whose series has changed or is held by someone else.
 * Instances get their keys under the series' lock, so within a series they commit in key order.
 */
export async function insertInstances(
  database: Queryable,
  instances: readonly NewInstance[],
): Promise<Set<string>> {
  const seriesKeys = [...new Set(instances.map(({ placement }) => placement.seriesKey))];
  const filed = await database.query<{ blob_key: string }>(sql`
    WITH given AS (
      SELECT * FROM json_to_recordset(${JSON.stringify(instances.map(rowOf))}) AS given (
        uid text, series_key bigint, claim_key bigint, epoch integer, sop_class_uid text, number integer,
        transfer_syntax_uid text, blob_key text, data_set_offset integer, size bigint,
        sha256 bytea, received_sha256 bytea, calling_ae_title text, called_ae_title text,
        address text, received_at timestamptz, received_patient jsonb, performed_step_uid text,
        corrections text, sign boolean, compression jsonb, metadata text, destinations text[],
        delay integer)
    ), held AS (
      SELECT key, epoch, announce_at FROM series WHERE key = ANY(${seriesKeys})
      FOR NO KEY UPDATE SKIP LOCKED
    ), filed AS (
      INSERT INTO instances (
        uid, series_key, claim_key, sop_class_uid, number, transfer_syntax_uid, blob_key, data_set_offset,
        size, sha256, received_sha256, calling_ae_title, called_ae_title, address, received_at,
        received_patient, performed_step_uid, corrections, sign_at, compression, metadata)
      SELECT
        uid, series_key, claim_key, sop_class_uid, number, transfer_syntax_uid, blob_key, data_set_offset,
        size, sha256, received_sha256, calling_ae_title, called_ae_title, address,
        coalesce(received_at, now()), received_patient, performed_step_uid, corrections::jsonb,
        CASE WHEN sign THEN now() END, compression, metadata
      FROM given JOIN held ON held.key = series_key AND held.epoch = given.epoch
      ON CONFLICT (uid) DO NOTHING
      RETURNING key, blob_key
    ), due AS (
      SELECT series_key, now() + make_interval(secs => max(delay)) AS at
      FROM filed JOIN given USING (blob_key) GROUP BY series_key
    ), postponed AS (
      -- With some slack, so that most images need not write the row.
      UPDATE series SET announce_at = due.at + interval '200 milliseconds'
      FROM due JOIN held ON held.key = due.series_key
      WHERE series.key = held.key AND coalesce(held.announce_at < due.at, true)
    ), forwarded AS (
      INSERT INTO forwards (instance_key, destination)
      SELECT key, unnest(destinations) FROM filed JOIN given USING (blob_key)
    )
    SELECT blob_key FROM filed`);
  return new Set(filed.map((row) => row.blob_key));
}
