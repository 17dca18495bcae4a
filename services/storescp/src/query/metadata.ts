import { type Queryable, sql } from '@gantry/runtime';

export interface HasMetadata {
  instanceKey: number;
  metadataLength: number;
}

export const metadataColumns = sql`i.key AS "instanceKey", octet_length(i.metadata) AS "metadataLength"`;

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

/**
 * The rows in their order, each with its DICOM JSON text, in batches of bounded size. An instance
 * that has left the index since its row was read is left out.
 */
export async function* withMetadata<Row extends HasMetadata>(
  database: Queryable,
  rows: readonly Row[],
): AsyncGenerator<[row: Row, metadata: string][]> {
  for (const batch of batches(rows)) {
    const keys = batch.map((row) => row.instanceKey);
    const found = await database.query<{ key: number; metadata: string }>(
      sql`SELECT key, metadata FROM instances WHERE key = ANY(${keys})`,
    );
    const texts = new Map(found.map(({ key, metadata }) => [key, metadata]));
    yield batch.flatMap((row): [Row, string][] => {
      const text = texts.get(row.instanceKey);
      return text ? [[row, text]] : [];
    });
  }
}
