// The site's signatures. Each is deflated against a dictionary of what it has in common with others:
//
//   byte 0      format, 2
//   bytes 1-10  the dictionary's key, which is the start of its SHA-256
//   then        the signature in format 1, deflated

import { createHash } from 'node:crypto';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Queryable } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import { JobKinds } from './job-kinds.ts';
import { tables } from './query/levels.ts';
import type { StoredObject } from './stored-object.ts';
import { awaitsSignature, objectColumns } from './stored-object.ts';

const PACKED = 2;
const KEY_LENGTH = 10;
const MAX_CACHED = 256;
const dictionaries = new Map<string, Buffer>();

export interface NewSignature {
  key: number;
  revision: number;
  /** Absent if the site's rules leave the instance unsigned. */
  signed?: { bytes: Buffer; dictionary: Buffer };
}

const keyOf = (dictionary: Buffer) =>
  createHash('sha256').update(dictionary).digest().subarray(0, KEY_LENGTH);

/** Leaves out an instance that has been corrected or signed since. Returns how many got a signature. */
export async function saveSignatures(
  database: Queryable,
  all: readonly NewSignature[],
): Promise<number> {
  const used = new Map<Buffer, Buffer>();
  const packed = all.map(({ signed }) => {
    if (!signed) return null;
    const { bytes, dictionary } = signed;
    const key = used.get(dictionary) ?? keyOf(dictionary);
    used.set(dictionary, key);
    return Buffer.concat([
      Buffer.of(PACKED),
      key,
      deflateRawSync(bytes, { dictionary, windowBits: 13, memLevel: 5, chunkSize: 1024 }),
    ]);
  });
  const rows = await database.query<{ signed: boolean }>(sql`
    WITH dictionaries AS (
      INSERT INTO signature_dictionaries
      SELECT * FROM unnest(${[...used.values()]}::bytea[], ${[...used.keys()]}::bytea[]) AS used (key, bytes)
      ORDER BY key ON CONFLICT DO NOTHING)
    INSERT INTO signatures AS old
    SELECT done.* FROM unnest(
        ${all.map(({ key }) => key)}::bigint[], ${all.map(({ revision }) => revision)}::integer[], ${packed}::bytea[]
      ) AS done (key, revision, signature)
      JOIN instances i USING (key, revision)
    ORDER BY key FOR KEY SHARE OF i
    ON CONFLICT (instance_key) DO UPDATE SET revision = excluded.revision, signature = excluded.signature
    WHERE old.revision < excluded.revision
    RETURNING signature IS NOT NULL AS signed`);
  return rows.filter(({ signed }) => signed).length;
}

async function dictionaryOf(database: Queryable, key: Buffer): Promise<Buffer> {
  const cached = dictionaries.get(key.toString('hex'));
  if (cached) return cached;
  const [row] = await database.query<{ bytes: Buffer }>(
    sql`SELECT bytes FROM signature_dictionaries WHERE key = ${key}`,
  );
  if (!row) throw new Error("the index lacks a signature's dictionary");
  if (dictionaries.size >= MAX_CACHED) dictionaries.clear();
  dictionaries.set(key.toString('hex'), row.bytes);
  return row.bytes;
}

/** The signature in format 1, from either format. */
export async function unpackSignature(database: Queryable, stored: Buffer): Promise<Buffer> {
  if (stored[0] !== PACKED) return stored;
  const dictionary = await dictionaryOf(database, stored.subarray(1, 1 + KEY_LENGTH));
  return inflateRawSync(stored.subarray(1 + KEY_LENGTH), { dictionary, chunkSize: 4096 });
}

/** Whether the site has signed an image with this certificate. */
export async function isSiteCertificate(
  database: Queryable,
  certificate: Buffer,
): Promise<boolean> {
  const found = await database.query(sql`
    SELECT FROM signature_dictionaries WHERE position(${certificate}::bytea IN bytes) > 0 LIMIT 1`);
  return found.length > 0;
}

export interface Unsigned extends StoredObject {
  callingAeTitle: string;
  seriesUid: string;
  studyUid: string;
  patientId: string;
  traceparent: string;
}

export function loadUnsigned(database: Queryable, keys: readonly number[]) {
  return database.query<Unsigned>(sql`
    SELECT ${objectColumns}, i.calling_ae_title AS "callingAeTitle",
      se.uid AS "seriesUid", se.traceparent, st.uid AS "studyUid", p.fhir_id AS "patientId"
    FROM ${tables.IMAGE} WHERE i.key = ANY (${keys}) ORDER BY i.series_key, i.key`);
}

/** Compression comes first. */
const isDue = sql`${awaitsSignature} AND i.compression IS NULL`;

export function unsignedOfSeries(database: Queryable, seriesUid: string) {
  return database.query<{ key: number; size: number }>(sql`
    SELECT i.key, i.size FROM series se JOIN instances i ON i.series_key = se.key
    WHERE se.uid = ${seriesUid} AND ${isDue} ORDER BY i.key`);
}

export async function signingBacklog(database: Queryable): Promise<number> {
  const [row] = await database.query<{ count: number }>(sql`
    SELECT count(*) FROM instances i
    WHERE i.series_key = ANY (ARRAY(
        SELECT se.key FROM jobs JOIN series se ON se.uid = subject WHERE kind = ${JobKinds.Sign}))
      AND ${isDue}`);
  return row?.count ?? 0;
}
