import type { DependencyStatus } from '@gantry/proto';
import type { Dependency, HospitalSiteSpec } from '@gantry/site';
import type { BlobStore } from '../blobs/blob-store.ts';
import type { Secrets } from '../configuration/secrets.ts';
import type { Queryable } from '../database/database.ts';
import type { EventTransport } from '../events/transport.ts';
import { pause } from '../loop.ts';
import { OutageError, reasonOf } from '../outage.ts';
import { withAdvice } from './advice.ts';
import { checkBlobStore, checkDatabase, checkIssuer } from './checks.ts';

/** Undefined if the site does without that system. */
export type Check = (thorough: boolean) => Promise<string[] | undefined>;

export interface Systems {
  spec(): HospitalSiteSpec;
  secrets: Secrets;
  database(): Promise<Queryable | undefined>;
  transport(): Promise<EventTransport | undefined>;
  blobs(): Promise<BlobStore>;
}

export function checksOf(systems: Systems): Record<Dependency, Check> {
  return {
    async database() {
      const database = await systems.database();
      return database && checkDatabase(database);
    },
    kafka: async () => (await systems.transport())?.check?.(),
    'blob-store': async (thorough) => checkBlobStore(await systems.blobs(), thorough),
    async issuer() {
      const { oidc } = systems.spec();
      return oidc && checkIssuer(oidc, await systems.secrets.authority(oidc));
    },
  };
}

const DEADLINE_SECONDS = 15;

/** Runs a check, within a deadline, and words what it found. */
export async function examine(
  name: Dependency,
  check: () => ReturnType<Check>,
  stopping?: AbortSignal,
): Promise<DependencyStatus | undefined> {
  const ended = new AbortController();
  const end = () => ended.abort();
  stopping?.addEventListener('abort', end);
  const late = pause(DEADLINE_SECONDS * 1000, ended.signal).then(() => {
    throw new Error(`it did not answer within ${DEADLINE_SECONDS} s`);
  });
  try {
    const warnings = await Promise.race([check(), late]);
    return warnings && { name, error: '', warnings };
  } catch (error) {
    const reason = reasonOf(error instanceof OutageError ? error.cause : error);
    return { name, error: withAdvice(name, reason), warnings: [] };
  } finally {
    stopping?.removeEventListener('abort', end);
    end();
  }
}
