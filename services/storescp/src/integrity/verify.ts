import type { Queryable, ServiceContext } from '@gantry/runtime';
import {
  allDamagedFiles,
  countFiles,
  filesAfter,
  fileTables,
  isReferenced,
} from '../index/files.ts';
import type { IndexedFile } from '../index/stored-object.ts';
import { inspectFile, recheckDamaged } from './damage.ts';
import type { Progress } from './tally.ts';
import { Tally } from './tally.ts';

/** Every file that the index refers to, the quarantined too, from after a position that it gave. */
export async function* indexedFiles(database: Queryable, position = '') {
  const [table = 0, key = 0] = position.split(' ').map(Number);
  for (const [index, name] of fileTables.entries()) {
    if (index < table) continue;
    for (let after: number | undefined = index === table ? key : 0; after !== undefined; ) {
      const files: IndexedFile[] = await filesAfter(database, name, after);
      for (const file of files) yield { file, position: `${index} ${file.key}` };
      after = files.at(-1)?.key;
    }
  }
}

/** Reads every object back at once, and checks it against its hash. */
export async function* verify(context: ServiceContext): AsyncGenerator<Progress> {
  const { database } = context;
  const tally = new Tally(['intact', 'missing', 'damaged']);
  tally.total = await countFiles(database);
  yield* tally.heartbeat();
  for await (const { file } of indexedFiles(database)) {
    const { sopInstanceUid, blobKey } = file;
    const state = await inspectFile(context, file);
    if (state === 'intact') yield* tally.add(state);
    else if (await isReferenced(database, sopInstanceUid, blobKey))
      yield* tally.add(state, { sopInstanceUid, blobKey, state });
  }
  await recheckDamaged(context, context.draining);
  for await (const { indexed, sopInstanceUid, blobKey, state } of allDamagedFiles(database)) {
    if (!indexed) yield* tally.add(state, { sopInstanceUid, blobKey, state });
  }
  yield { ...tally.progress, finished: true };
}
