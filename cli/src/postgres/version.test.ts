import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { postgresBinaries } from './binaries.ts';
import { POSTGRES_MAJOR } from './version.ts';

// Every site that `gantry up` has made holds data of version 18. Another needs a way across first.
test('the bundled PostgreSQL is the major version of the released data (O20)', async () => {
  const said = execFileSync(join(await postgresBinaries(undefined), 'postgres'), ['-V'], {
    encoding: 'utf8',
  });
  expect([Number(/ (\d+)\./.exec(said)[1]), POSTGRES_MAJOR]).toEqual([18, 18]);
});
