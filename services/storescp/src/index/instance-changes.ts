// Changes to instances that are filed. Each that alters what goes out raises the revision, and so
// ends the signature.

import type { NamedPatient } from '@gantry/identity';
import type { Queryable, Transaction } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import type { KeptFile } from '../files/kept-file.ts';
import type { Corrections } from '../filing/corrections.ts';
import type { Sender } from '../filing/policy.ts';
import type { Compression } from '../rules/compression.ts';
import { jsonb } from './attributes.ts';
import type { IndexedFile } from './stored-object.ts';
import { fileColumns, placedInstances, receivedPatient, senderColumn } from './stored-object.ts';

export function correctionsOfClaim(database: Queryable, seriesKey: number, claimKey: number) {
  return database.query<{
    key: number;
    corrections: Corrections | null;
    received: NamedPatient;
  }>(sql`
    SELECT key, corrections, ${receivedPatient} AS received FROM instances i
    WHERE series_key = ${seriesKey} AND claim_key = ${claimKey}`);
}

export async function lockInstances(
  transaction: Transaction,
  keys: readonly number[],
): Promise<void> {
  await transaction.query(sql`SELECT FROM instances WHERE key = ANY (${keys}) FOR NO KEY UPDATE`);
}

export interface CorrectedInstance {
  key: number;
  corrections: Corrections | null;
  /** As `packMetadata` gives it. */
  metadata: string;
}

export async function saveCorrections(
  database: Queryable,
  instances: readonly CorrectedInstance[],
  sign: boolean,
): Promise<void> {
  const rows = instances.map((one) => ({
    ...one,
    corrections: one.corrections && jsonb(one.corrections),
  }));
  await database.query(sql`
    UPDATE instances i SET
      former_corrections = coalesce(coalesce(former_corrections, '[]') || i.corrections, former_corrections),
      corrections = given.corrections::jsonb, metadata = given.metadata, revision = revision + 1,
      signature = NULL, sign_at = CASE WHEN ${sign} THEN now() END
    FROM json_to_recordset(${JSON.stringify(rows)}) AS given (key bigint, corrections text, metadata text)
    WHERE i.key = given.key`);
}

/** Undefined if the instance no longer has that file. */
export async function lockInstanceWithFile(
  transaction: Transaction,
  { key, blobKey }: IndexedFile,
) {
  const rows = await transaction.query<{
    corrections: Corrections | null;
    seriesKey: number;
    studyInstanceUid: string;
    seriesInstanceUid: string;
  }>(sql`
    SELECT i.corrections, se.key AS "seriesKey", st.uid AS "studyInstanceUid", se.uid AS "seriesInstanceUid"
    FROM ${placedInstances} WHERE i.key = ${key} AND i.blob_key = ${blobKey} FOR NO KEY UPDATE OF i`);
  return rows.at(0);
}

export async function setFile(database: Queryable, key: number, file: KeptFile): Promise<void> {
  await database.query(sql`
    UPDATE instances SET blob_key = ${file.blobKey}, data_set_offset = ${file.dataSetOffset}, size = ${file.size}
    WHERE key = ${key}`);
}

/** For a file with another data set than the one before. */
export async function setEncoding(
  database: Queryable,
  key: number,
  file: KeptFile,
  metadata: string,
  sign: boolean,
): Promise<void> {
  await database.query(sql`
    UPDATE instances SET
      transfer_syntax_uid = ${file.transferSyntaxUid}, sha256 = ${file.sha256}, checksum = ${file.checksum ?? null}, metadata = ${metadata},
      compression = NULL, revision = revision + 1, signature = NULL, sign_at = CASE WHEN ${sign} THEN now() END
    WHERE key = ${key}`);
}

export interface Uncompressed extends IndexedFile {
  sopClassUid: string;
  compression: Compression;
  sender: Sender;
  receivedAt: Date;
}

export function uncompressedOfSeries(database: Queryable, seriesUid: string) {
  return database.query<Uncompressed>(sql`
    SELECT ${fileColumns}, i.sop_class_uid AS "sopClassUid", i.compression, ${senderColumn}, i.received_at AS "receivedAt"
    FROM series se JOIN instances i ON i.series_key = se.key
    WHERE se.uid = ${seriesUid} AND i.compression IS NOT NULL ORDER BY i.key LIMIT 32`);
}

export async function leaveUncompressed(database: Queryable, key: number): Promise<void> {
  await database.query(sql`UPDATE instances SET compression = NULL WHERE key = ${key}`);
}
