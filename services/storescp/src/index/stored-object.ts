import type { Sql } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import type { KeptFile } from '../files/kept-file.ts';
import type { Corrections } from '../filing/corrections.ts';

/** A file that the index refers to. */
export interface IndexedFile extends KeptFile {
  key: number;
  sopInstanceUid: string;
  /** It has been found not to match its hash. */
  damaged: boolean;
}

/** Over `instances i` or `quarantine i`. */
export const isDamaged = sql`
  EXISTS (SELECT FROM damaged_files d WHERE d.blob_key = i.blob_key AND d.state = 'damaged')`;

/** The select list of an `IndexedFile`, over `instances i` or `quarantine i`. */
export const fileColumns = sql`
  i.key, i.uid AS "sopInstanceUid", i.blob_key AS "blobKey", i.transfer_syntax_uid AS "transferSyntaxUid",
  i.data_set_offset AS "dataSetOffset", i.size, i.sha256, i.received_sha256 AS "receivedSha256",
  ${isDamaged} AS damaged`;

export const senderColumn = sql`json_build_object(
  'callingAeTitle', i.calling_ae_title, 'calledAeTitle', i.called_ae_title, 'address', i.address) AS sender`;

/** The patient as the stored bytes name them, over a row of `instances`. */
export const receivedPatientOf = (row: Sql) => sql`coalesce(
  nullif(${row}.received_patient, '{}'), (SELECT received_patient FROM claims WHERE key = ${row}.claim_key))`;
export const receivedPatient = receivedPatientOf(sql`i`);

/** All that it takes to send an instance. */
export interface StoredObject extends IndexedFile {
  sopClassUid: string;
  corrections: Corrections | null;
  revision: number;
  /** As `unpackSignature` takes it. */
  signature: Buffer | null;
  awaitsSignature: boolean;
}

const signatureRow = sql`signatures s WHERE s.instance_key = i.key AND s.revision = i.revision`;

/** Over `instances i`, whose own column holds what format 1 signed until the upgrade has moved it. */
export const signatureOf = sql`coalesce((SELECT s.signature FROM ${signatureRow}), i.signature)`;
export const awaitsSignature = sql`(i.sign_at IS NOT NULL AND NOT EXISTS (SELECT FROM ${signatureRow}))`;

/** The select list of a `StoredObject`, over `instances i`. */
export const objectColumns = sql`
  ${fileColumns}, i.checksum, i.sop_class_uid AS "sopClassUid", i.corrections, i.revision,
  ${signatureOf} AS signature, ${awaitsSignature} AS "awaitsSignature"`;

/** Instances `i` with their series `se` and studies `st`. */
export const placedInstances = sql`
  instances i JOIN series se ON se.key = i.series_key JOIN studies st ON st.key = se.study_key`;
