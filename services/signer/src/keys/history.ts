import { X509Certificate } from 'node:crypto';
import { type Database, type Migration, sql } from '@gantry/runtime';
import type { SigningKey } from './signing-key.ts';

export const historyMigration: Migration = {
  name: 'authorities',
  sql: `
-- Of every key that has been in use, as its signatures must verify for good.
CREATE TABLE authorities (
  fingerprint text PRIMARY KEY,
  certificate bytea NOT NULL,
  first_used_at timestamptz NOT NULL DEFAULT now()
);
`,
};

export async function recordAuthorities(database: Database, key: SigningKey): Promise<void> {
  for (const { fingerprint256, raw } of key.authorities) {
    await database.query(sql`
      INSERT INTO authorities (fingerprint, certificate)
      VALUES (${fingerprint256}, ${raw})
      ON CONFLICT DO NOTHING`);
  }
}

/** Newest first. */
export async function allAuthorities(database: Database): Promise<X509Certificate[]> {
  const rows = await database.query<{ certificate: Buffer }>(sql`
    SELECT certificate FROM authorities ORDER BY first_used_at DESC`);
  return rows.map(({ certificate }) => new X509Certificate(certificate));
}
