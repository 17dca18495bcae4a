import { type Database, sql } from '@gantry/runtime';

/** Beyond every key that the services have given out. */
export const shifted = (column: string) => `${column} + copy * 10000000`;
export const suffixed = (column: string) => `${column} || '.' || copy`;

/**
 * Makes a table ten times as large, as sending so much through the ports would take half an hour.
 * `changes` has SQL for the columns in which a copy differs; `copy` counts from 1 to 9.
 */
export async function copyTenfold(
  database: Database,
  table: string,
  changes: Record<string, string>,
) {
  const columns = await database.query<{ name: string }>(sql`
    SELECT column_name AS name FROM information_schema.columns
    WHERE table_schema = current_schema() AND table_name = ${table} AND is_generated = 'NEVER'`);
  const names = columns.map(({ name }) => name);
  await database.query(
    sql.raw(`
      INSERT INTO ${table} (${names}) OVERRIDING SYSTEM VALUE
      SELECT ${names.map((name) => changes[name] ?? name)} FROM ${table}, generate_series(1, 9) copy`),
  );
  await database.query(sql.raw(`VACUUM ANALYZE ${table}`));
}
