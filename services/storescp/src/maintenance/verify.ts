import { type ServiceContext, sql } from '@gantry/runtime';
import { checkFile, isReferenced, type KeptFile, keptColumns } from '../files/kept-file.ts';
import { type Progress, Tally } from './progress.ts';

const tables = [sql`instances`, sql`quarantine`];

/** Reads every object back, the quarantined too, and checks it against its hash. */
export async function* verify({ database, blobs }: ServiceContext): AsyncGenerator<Progress> {
  const tally = new Tally(['intact', 'missing', 'damaged']);
  const [all] = await database.query<{ count: number }>(sql`
    SELECT (SELECT count(*) FROM instances) + (SELECT count(*) FROM quarantine) AS count`);
  tally.total = all?.count ?? 0;
  yield* tally.heartbeat();
  for (const table of tables) {
    for (let after: number | undefined = 0; after !== undefined; ) {
      const files: (KeptFile & { key: number; uid: string })[] = await database.query(sql`
        SELECT i.key, i.uid, ${keptColumns} FROM ${table} i
        WHERE i.key > ${after} ORDER BY i.key LIMIT 200`);
      for (const file of files) {
        const { uid: sopInstanceUid, blobKey } = file;
        const state = await checkFile(blobs, file);
        if (state === 'intact') yield* tally.add(state);
        else if (await isReferenced(database, sopInstanceUid, blobKey)) {
          yield* tally.add(state, { sopInstanceUid, blobKey, state });
        }
      }
      after = files.at(-1)?.key;
    }
  }
  yield { ...tally.progress, finished: true };
}
