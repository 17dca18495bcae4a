// The backlog is `instances.sign_at`. Moving it forward is both a replica's lease and a back-off.
import { type Queryable, sql } from '@gantry/runtime';

/** Work that outlasts its lease may be done twice, which is harmless. */
const LEASE_SECONDS = 20;
const BATCH_BYTES = 256 * 2 ** 20;

/** Leases the instances that have been due the longest, and at least `waitedSeconds`. */
export async function claim(database: Queryable, limit: number, waitedSeconds: number) {
  const rows = await database.query<{ key: number }>(sql`
    WITH due AS (
      SELECT key, size, sign_at FROM instances
      WHERE sign_at <= now() - make_interval(secs => ${waitedSeconds}) AND compression IS NULL
      ORDER BY sign_at
      LIMIT ${limit}
      FOR NO KEY UPDATE SKIP LOCKED
    ), batch AS (
      SELECT key, sum(size) OVER (ORDER BY sign_at, key) - size AS bytes_before FROM due
    )
    UPDATE instances i SET sign_at = now() + make_interval(secs => ${LEASE_SECONDS})
    FROM batch
    WHERE i.key = batch.key AND bytes_before < ${BATCH_BYTES}
    RETURNING i.key`);
  return rows.map(({ key }) => key);
}

export async function postpone(database: Queryable, keys: readonly number[], seconds: number) {
  await database.query(sql`
    UPDATE instances SET sign_at = now() + make_interval(secs => ${seconds})
    WHERE key = ANY(${keys}) AND sign_at IS NOT NULL`);
}

export async function backlogSize(database: Queryable): Promise<number> {
  const [row] = await database.query<{ count: number }>(sql`
    SELECT count(*) FROM instances WHERE sign_at IS NOT NULL AND compression IS NULL`);
  return row?.count ?? 0;
}
