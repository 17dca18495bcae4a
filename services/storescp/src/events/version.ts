import { sql, type Transaction } from '@gantry/runtime';

/** One sequence for all events, so versions also rise when a study is emptied and filled again. */
export async function nextVersion(transaction: Transaction): Promise<number> {
  const [row] = await transaction.query<{ version: number }>(sql`
    SELECT nextval('event_versions') AS version`);
  if (!row) throw new Error('the sequence gave no version');
  return row.version;
}
