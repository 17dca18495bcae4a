// Pages follow one another by the sort values of the last row, so a write moves no other row.
import { type Queryable, type Sql, sql } from '@gantry/runtime';
import { z } from 'zod';
import { parametersOf } from '../definitions/parameters.ts';
import { refusal } from '../formats/outcome.ts';
import { type Stored, storedColumns } from '../store/stored.ts';
import { unsupported } from './criteria.ts';
import { allOf, anyOf } from './syntax.ts';

export const DEFAULT_PAGE_SIZE = 50;
export const MAX_PAGE_SIZE = 1000;
const MAX_SORT_KEYS = 5;
/** A page ends early rather than hold more than this. */
const MAX_PAGE_BYTES = 16 * 1024 * 1024;

export interface SortKey {
  expression: Sql;
  descending: boolean;
  cast: 'numeric' | 'text' | 'timestamptz';
  nullable: boolean;
}

export interface Page {
  rows: Stored[];
  /** The cursor of the next page. */
  next?: string;
}

export function pageSize(query: URLSearchParams): number {
  const count = query.get('_count') || String(DEFAULT_PAGE_SIZE);
  if (!/^\d+$/.test(count)) throw refusal(400, 'invalid', '_count must be a whole number');
  return Math.min(Number(count), MAX_PAGE_SIZE);
}

export const column = (expression: Sql, cast: SortKey['cast'], descending = false): SortKey => ({
  expression,
  cast,
  descending,
  nullable: false,
});

/** `_sort`. Across several types, only `_id` and `_lastUpdated` apply. */
export function sortKeys(type: string | undefined, names: readonly string[]): SortKey[] {
  if (names.length > MAX_SORT_KEYS) throw unsupported(`_sort takes at most ${MAX_SORT_KEYS} keys`);
  return names.map((name) => {
    const descending = name.startsWith('-');
    const code = name.replace(/^-/, '');
    if (code === '_id') return column(sql`r.id`, 'text', descending);
    if (code === '_lastUpdated') return column(sql`r.updated_at`, 'timestamptz', descending);
    const kind = parametersOf(type ?? '').get(code)?.type;
    if (!kind || kind === 'composite' || kind === 'special')
      throw unsupported(`The results cannot be sorted by ${code}`);
    const numeric = kind === 'date' || kind === 'number' || kind === 'quantity';
    const value = numeric ? sql`v.low` : sql`v.value`;
    const expression = sql`(
      SELECT ${descending ? sql`max` : sql`min`}(${value}) FROM (
        SELECT * FROM search_values
        WHERE resource_key = r.key AND parameter = ${`${type}.${code}`} OFFSET 0) v)`;
    return { expression, descending, cast: numeric ? 'numeric' : 'text', nullable: true };
  });
}

const cursorValue = {
  numeric: z.string().regex(/^-?(\d{1,1100}(\.\d{1,1100})?|Infinity)$/),
  text: z.string().regex(/^[^\0]*$/),
  timestamptz: z.iso.datetime({ offset: true }).regex(/^[12].*\+00:00$/),
};

function cursorValues(cursor: string, keys: readonly SortKey[]): (string | null)[] {
  try {
    const text = Buffer.from(cursor, 'base64url').toString();
    const values = z.array(z.unknown()).length(keys.length).parse(JSON.parse(text));
    return keys.map(({ cast }, index) => cursorValue[cast].nullable().parse(values[index]));
  } catch {
    throw refusal(400, 'invalid', '_cursor must come from a "next" link of the same search');
  }
}

/** Rows that sort after the cursor. A missing value sorts last, in either direction. */
function after(keys: readonly SortKey[], values: (string | null)[]): Sql {
  const ties: Sql[] = [];
  const branches = keys.flatMap(({ expression, descending, cast, nullable }, index) => {
    const text = values[index] ?? null;
    const whole = cast === 'numeric' && !nullable && /^\d{1,18}$/.test(text ?? '');
    const value = sql`${text}::${sql.raw(whole ? 'bigint' : cast)}`;
    const beyond = sql`${expression} ${descending ? sql`<` : sql`>`} ${value}`;
    const branch = allOf([...ties, nullable ? sql`coalesce(${beyond}, true)` : beyond]);
    ties.push(text === null ? sql`${expression} IS NULL` : sql`${expression} = ${value}`);
    return text === null ? [] : [branch];
  });
  return anyOf(branches);
}

export interface PageQuery {
  where: Sql;
  /** They must end in keys that no two rows share. */
  keys: readonly SortKey[];
  size: number;
  cursor?: string | null;
  /** Default: the current versions, `resources r`. */
  source?: { from: Sql; columns: Sql };
}

export const byKey = column(sql`r.key`, 'numeric');

export async function fetchPage(database: Queryable, query: PageQuery): Promise<Page> {
  const { where, keys, size, cursor } = query;
  const { from, columns } = query.source ?? { from: sql`resources r`, columns: storedColumns };
  if (size === 0) return { rows: [] };
  const order = keys.map(
    ({ expression, descending, nullable }) =>
      sql`${expression} ${descending ? sql`DESC` : sql`ASC`} ${nullable ? sql`NULLS LAST` : sql``}`,
  );
  const position = keys.map(({ expression }) => sql`to_json(${expression}) #>> '{}'`);
  const found = await database.query<Stored & { position: unknown[]; found: number }>(sql`
    SELECT * FROM (
      SELECT *, count(*) OVER () AS found,
             sum(octet_length(content)) OVER (ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
               AS bytes_before
      FROM (
        SELECT ${columns}, ARRAY[${sql.join(position)}] AS position FROM ${from}
        WHERE ${where} AND ${cursor ? after(keys, cursorValues(cursor, keys)) : sql`true`}
        ORDER BY ${sql.join(order)} LIMIT ${size + 1}) page) sized
    WHERE coalesce(bytes_before, 0) < ${MAX_PAGE_BYTES}`);
  const rows = found.slice(0, size);
  const last = rows.at(-1);
  if (!last || last.found === rows.length) return { rows };
  return { rows, next: Buffer.from(JSON.stringify(last.position)).toString('base64url') };
}

/** With a limit, a larger number is not worth its cost, and is undefined. */
export async function countMatches(database: Queryable, where: Sql, limit?: number) {
  const [row] = await database.query<{ count: number }>(sql`
    SELECT count(*) FROM (
      SELECT FROM resources r WHERE ${where} LIMIT ${limit === undefined ? null : limit + 1}) found`);
  return row && row.count <= (limit ?? Infinity) ? row.count : undefined;
}
