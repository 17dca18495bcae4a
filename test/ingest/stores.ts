import { join } from 'node:path';
import { Secrets, sql } from '@gantry/runtime';
import { openBlobStore } from '@gantry/runtime/host';
import { loadSite } from '@gantry/site';
import {
  type SiteClient,
  type SiteOptions,
  startS3,
  startSite,
  type TestSite,
} from '../support/index.ts';

/** The site's blob store, to look at it or to damage it. */
export async function blobsOf({ data }: SiteClient) {
  const { spec } = await loadSite([join(data, 'site.yaml')]);
  return openBlobStore(spec, new Secrets(join(data, 'secrets')), data);
}

export async function storedFiles(site: SiteClient) {
  const keys = [];
  for await (const { key } of (await blobsOf(site)).list('images/')) keys.push(key);
  return keys;
}

export async function startSiteOn(store: string, options: SiteOptions) {
  const s3 = store === 'S3' ? await startS3() : undefined;
  const site = await startSite({
    ...options,
    spec: { ...options.spec, ...s3?.manifests.spec },
    secrets: { ...options.secrets, ...s3?.manifests.secrets },
  });
  return { site, stop: () => site.stop().then(() => s3?.stop()) };
}

/** Changes one byte of a stored file, counted from its end. Done twice, it mends the file. */
export async function flipByte(site: SiteClient, blobKey: string, fromEnd = 10) {
  const blobs = await blobsOf(site);
  const bytes = await blobs.readBytes(blobKey);
  bytes[bytes.length - fromEnd] ^= 1;
  await blobs.put(blobKey, bytes);
}

/** Restarts a site with every service's schema gone. */
export async function loseDatabase(site: TestSite) {
  await site.kill('SIGTERM');
  const database = site.database('storescp');
  const schemas = await database.query(
    sql`SELECT nspname FROM pg_namespace WHERE nspname LIKE 'gantry%'`,
  );
  await database.query(sql.raw(`DROP SCHEMA ${schemas.map(({ nspname }) => nspname)} CASCADE`));
  await site.start();
}
