import type { DicomJson } from '@gantry/dicom';
import { type Queryable, sql } from '@gantry/runtime';
import { MAX_SHARED_LENGTH, unpackMetadata } from './metadata-delta.ts';

export interface HasMetadata {
  instanceKey: number;
  metadataLength: number;
}

export const metadataColumns = sql`i.key AS "instanceKey", octet_length(i.metadata) + coalesce(
  (SELECT octet_length(metadata) FROM series_metadata WHERE series_key = i.series_key), 0) AS "metadataLength"`;

/** The metadata of one enhanced image may be a thousand times that of another. */
const BATCH_BYTES = 2 ** 20;

function* batches<Row extends HasMetadata>(rows: readonly Row[]): Generator<Row[]> {
  let start = 0;
  let bytes = 0;
  for (const [index, row] of rows.entries()) {
    bytes += row.metadataLength;
    if (bytes < BATCH_BYTES && index < rows.length - 1) continue;
    yield rows.slice(start, index + 1);
    start = index + 1;
    bytes = 0;
  }
}

/** The DICOM JSON text of instances, by their keys. */
export async function readMetadata(
  database: Queryable,
  keys: readonly number[],
): Promise<Map<number, string>> {
  const rows = await database.query<{
    key: number | null;
    seriesKey: number;
    metadata: string;
  }>(sql`
    WITH own AS (SELECT key, series_key, metadata FROM instances WHERE key = ANY (${keys}))
    SELECT key, series_key AS "seriesKey", metadata FROM own
    UNION ALL
    SELECT NULL, series_key, metadata FROM series_metadata
    WHERE series_key = ANY (ARRAY(SELECT DISTINCT series_key FROM own))`);
  const templates = new Map(
    rows.filter(({ key }) => key === null).map((row) => [row.seriesKey, row.metadata]),
  );
  const texts = new Map<number, string>();
  for (const { key, seriesKey, metadata } of rows) {
    if (key !== null) texts.set(key, unpackMetadata(metadata, templates.get(seriesKey)));
  }
  return texts;
}

export async function readMetadataOf(database: Queryable, key: number): Promise<DicomJson> {
  return JSON.parse((await readMetadata(database, [key])).get(key) ?? '{}');
}

/** A series' template, which never changes. If it has none, `first` becomes that. */
export async function templateOf(
  database: Queryable,
  seriesKey: number,
  first?: string,
): Promise<string | undefined> {
  const offered = first && first.length <= MAX_SHARED_LENGTH ? first : null;
  const [row] = await database.query<{ metadata: string }>(sql`
    WITH added AS (
      INSERT INTO series_metadata SELECT ${seriesKey}, ${offered} WHERE ${offered}::text IS NOT NULL
      ON CONFLICT DO NOTHING RETURNING metadata)
    SELECT metadata FROM added UNION ALL SELECT metadata FROM series_metadata WHERE series_key = ${seriesKey}`);
  return row?.metadata;
}

/**
 * The rows in their order, each with its DICOM JSON text, in batches of bounded size. An instance
 * that has left the index since its row was read is left out.
 */
export async function* withMetadata<Row extends HasMetadata>(
  database: Queryable,
  rows: readonly Row[],
): AsyncGenerator<[row: Row, metadata: string][]> {
  for (const batch of batches(rows)) {
    const texts = await readMetadata(
      database,
      batch.map((row) => row.instanceKey),
    );
    yield batch.flatMap((row): [Row, string][] => {
      const text = texts.get(row.instanceKey);
      return text ? [[row, text]] : [];
    });
  }
}
