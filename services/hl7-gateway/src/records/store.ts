import { type Queryable, type Sql, sql } from '@gantry/runtime';
import type { Change, RecordSource, Stored } from './records.ts';

/**
 * Every message about a patient locks the patient's row, so replicas take turns. Two that create
 * the same row collide on its key, and the loser starts over.
 */
export function storedRecords(transaction: Queryable): RecordSource {
  return {
    byKeys: (keys) =>
      transaction.query<Stored>(sql`SELECT entry, version FROM lock_records(${keys})`),
    byOwner: (owner, type) =>
      transaction.query<Stored>(sql`
        SELECT entry, version FROM records
        WHERE owner = ${owner} AND starts_with(key, ${type}) ORDER BY key FOR UPDATE`),
  };
}

function rowsOf(changes: readonly Change[]): Sql {
  const rows = changes.map(({ entry, version }) => {
    return { key: entry.key, version, owner: entry.owner, refs: entry.refs, entry };
  });
  return sql`
    json_to_recordset(${JSON.stringify(rows)}::json)
      AS changed (key text, version bigint, owner text, refs text[], entry json)`;
}

/** Common table expressions, so that the journal's statement writes the changes too. */
export function writeChanges(changes: readonly Change[]): Sql {
  const created = sql`
    created AS (
      INSERT INTO records (key, version, owner, refs, entry)
      SELECT * FROM ${rowsOf(changes.filter((change) => !change.before))} ORDER BY key
    )`;
  const updates = changes.filter((change) => change.before);
  if (updates.length === 0) return created;
  // These rows exist and are locked. An upsert finds each by its key, whatever the statistics say.
  return sql`${created},
    updated AS (
      INSERT INTO records (key, version, owner, refs, entry)
      SELECT * FROM ${rowsOf(updates)}
      ON CONFLICT (key) DO UPDATE SET
        version = excluded.version, owner = excluded.owner,
        refs = excluded.refs, entry = excluded.entry, changed_at = now()
    )`;
}
