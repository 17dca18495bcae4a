// Tries each system that a site depends on. A check throws if the system cannot be used, and returns
// any warnings.

import { randomUUID } from 'node:crypto';
import type { BlobStore } from '../blobs/blob-store.ts';
import type { Queryable } from '../database/database.ts';
import { sql } from '../database/sql.ts';
import { discoverIssuer, IssuerKeys, type Oidc } from '../http/issuer.ts';
import { reasonOf } from '../outage.ts';

const LEAST_POSTGRES = 14;

interface Server {
  version: number;
  readOnly: boolean;
  mayCreate: boolean;
  syncs: boolean;
  encoding: string;
  lagsBehind: boolean;
}

export async function checkDatabase(database: Queryable): Promise<string[]> {
  const [server] = await database.query<Server>(sql`
    SELECT current_setting('server_version_num')::int / 10000 AS version,
      current_setting('transaction_read_only')::boolean AS "readOnly",
      has_database_privilege(current_database(), 'CREATE') AS "mayCreate",
      current_setting('fsync')::boolean AS syncs, current_setting('server_encoding') AS encoding,
      current_setting('synchronous_standby_names') = '' AND EXISTS (SELECT FROM pg_stat_get_wal_senders())
        AS "lagsBehind"`);
  const { version = 0, readOnly, mayCreate, syncs, encoding, lagsBehind } = server ?? {};
  if (readOnly) throw new Error('it is read-only, as a standby is');
  if (!mayCreate) throw new Error('the user may not create schemas');
  return [
    version < LEAST_POSTGRES &&
      `it is version ${version}, which cannot free the lock of a replica that is lost while it migrates: upgrade it`,
    !syncs && 'fsync is off, so a power cut can lose what was acknowledged: turn it on',
    encoding !== 'UTF8' && `its encoding is ${encoding}, which cannot hold every name: use UTF8`,
    lagsBehind &&
      'its standbys are asynchronous, so a failover can lose what was acknowledged: set synchronous_standby_names',
  ].filter((warning) => typeof warning === 'string');
}

/** It writes only when `thorough`, as a bucket with Object Lock keeps whatever it is given. */
export async function checkBlobStore(blobs: BlobStore, thorough: boolean): Promise<string[]> {
  for await (const _ of blobs.list('checks/')) break;
  if (!thorough) return [];
  const key = `checks/${randomUUID()}`;
  await blobs.put(key, Buffer.from(key));
  if (String(await blobs.readBytes(key)) !== key)
    throw new Error('it gave back other bytes than it took');
  return blobs.delete(key).then(
    () => [],
    (error) => [
      `nothing can be deleted, so exports and replaced files will stay: ${reasonOf(error)}`,
    ],
  );
}

export async function checkIssuer(oidc: Oidc, ca: Buffer | undefined): Promise<string[]> {
  const { issuer = oidc.issuer, jwks_uri } = oidc.jwksUrl
    ? { jwks_uri: oidc.jwksUrl }
    : await discoverIssuer(oidc.issuer, ca);
  await new IssuerKeys({ ...oidc, jwksUrl: jwks_uri }, async () => ca).read();
  if (issuer === oidc.issuer) return [];
  return [`it calls itself ${issuer}: spec.oidc.issuer must be exactly the iss of its tokens`];
}
