import { readFile } from 'node:fs/promises';
import { join } from 'node:path';

/** The bundle has no pg_upgrade, so this may rise only together with a tested way across. */
export const POSTGRES_MAJOR = 18;

/** Refuses a data directory that another major version of PostgreSQL made. It changes nothing. */
export async function requireOwnVersion(directory: string): Promise<void> {
  const data = join(directory, 'data');
  const made = (await readFile(join(data, 'PG_VERSION'), 'utf8').catch(() => '')).trim();
  if (!made || made === `${POSTGRES_MAJOR}`) return;
  throw new Error(
    [
      `${data} was made by PostgreSQL ${made}, and this Gantry has PostgreSQL ${POSTGRES_MAJOR}. Nothing was changed.`,
      `To go on: install PostgreSQL ${made}, start it on that directory, and give its URL to gantry up in GANTRY_DATABASE_URL.`,
      `The user is gantry, the database is postgres, and the password is in ${join(directory, 'password')}.`,
      'See "Another version of PostgreSQL" in docs/running.md.',
    ].join('\n'),
  );
}
