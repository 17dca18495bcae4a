// The files that a reindex has found. `run` is the time at which it began.

import type { BlobEntry, Queryable } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import { nameOf } from '../files/layout.ts';

export async function addFoundFiles(
  database: Queryable,
  run: number,
  files: readonly BlobEntry[],
): Promise<void> {
  const rows = files.map((file) => ({ ...file, name: nameOf(file.key) }));
  await database.query(sql`
    INSERT INTO found_files
    SELECT ${run}, * FROM json_to_recordset(${JSON.stringify(rows)})
      AS found (name text, key text, size bigint, "modifiedAt" timestamptz)
    ON CONFLICT DO NOTHING`);
}

/** In the order of their arrival. */
export async function* foundFiles(database: Queryable, run: number): AsyncGenerator<BlobEntry> {
  for (let last: string | undefined = ''; last !== undefined; ) {
    const files: BlobEntry[] = await database.query(sql`
      SELECT blob_key AS key, size, modified_at AS "modifiedAt" FROM found_files
      WHERE run = ${run} AND (name, blob_key) > (${nameOf(last)}, ${last})
      ORDER BY name, blob_key LIMIT 500`);
    yield* files;
    last = files.at(-1)?.key;
  }
}

const ABANDONED_MS = 90 * 86_400_000;

/** Also those of a run that a crash cut off. */
export async function forgetFoundFiles(database: Queryable, run: number): Promise<void> {
  await database.query(
    sql`DELETE FROM found_files WHERE run = ${run} OR run < ${run - ABANDONED_MS}`,
  );
}
