import { type Database, sql } from '@gantry/runtime';

/** Beyond every key that the services have given out. */
const STEP = 1_000_000;

/** SQL for a column of a copy. `offset_` is another multiple of STEP for each copy. */
export type Change = (column: string) => string;

export const shifted: Change = (column) => `${column} + offset_`;
export const suffixed: Change = (column) => `${column} || '.' || offset_`;
export const daysEarlier: Change = (column) =>
  `to_char(to_date(${column}, 'YYYYMMDD') - (offset_ / ${STEP})::int, 'YYYYMMDD')`;
/** Like a new random UID, so that the copies lie all over their index. */
export const scattered: Change = (column) =>
  `'2.25.' || abs(hashtextextended(${column}, offset_)) || abs(hashtextextended(${column}, -offset_))`;

/**
 * Makes a table so many times as large, as sending that much through the ports would take hours.
 * `changes` names the columns in which a copy differs.
 */
export async function multiply(
  database: Database,
  table: string,
  times: number,
  changes: Record<string, Change>,
) {
  const columns = await database.query<{ name: string; identity: string }>(sql`
    SELECT column_name AS name, is_identity AS identity FROM information_schema.columns
    WHERE table_schema = current_schema() AND table_name = ${table} AND is_generated = 'NEVER'`);
  const names = columns.map(({ name }) => name);
  await database.transaction(async (transaction) => {
    // Without the checks of foreign keys, which would take most of the time.
    await transaction.query(sql`SET LOCAL session_replication_role = replica`);
    await transaction.query(
      sql.raw(`
      WITH originals AS MATERIALIZED (SELECT * FROM ${table})
      INSERT INTO ${table} (${names}) OVERRIDING SYSTEM VALUE
      SELECT ${names.map((name) => changes[name]?.(name) ?? name)}
      FROM generate_series(${STEP}, ${STEP} * ${times - 1}::bigint, ${STEP}) offset_, originals`),
    );
  });
  for (const { name } of columns.filter(({ identity }) => identity === 'YES')) {
    await database.query(
      sql`SELECT setval(pg_get_serial_sequence(${table}, ${name}), ${STEP * times})`,
    );
  }
  await database.query(sql.raw(`VACUUM ANALYZE ${table}`));
}
