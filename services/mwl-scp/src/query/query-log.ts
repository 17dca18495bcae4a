import { type DataSet, formatTag, isGroupLength, keywordOf, vrInfo } from '@gantry/dicom';
import { type Queryable, sql, type TraceContext } from '@gantry/runtime';
import { withoutNul } from '../steps/attributes.ts';

/** What is kept of a query, for the operator who asks why a device sees no worklist. */
export interface QueryEntry {
  callingAeTitle: string;
  address: string;
  at: Date;
  /** By path, such as `ScheduledProcedureStepSequence.Modality`. A return key has the value ''. */
  keys: Record<string, string>;
  unsupportedKeys: string[];
  scope: string;
  matches: number;
  /** Four hexadecimal digits. */
  status: string;
  comment: string;
  durationMs: number;
  traceId: string;
}

const KEPT_PER_DEVICE = 100;
const MAX_KEYS = 500;
const MAX_VALUE_LENGTH = 256;

export const keyName = (tag: number): string => keywordOf(tag) ?? formatTag(tag);

export function describeKeys(identifier: DataSet): Record<string, string> {
  const flatten = (dataSet: DataSet, prefix: string): [string, string][] =>
    dataSet.elements.flatMap(({ tag, vr }) => {
      if (isGroupLength(tag)) return [];
      const path = prefix + keyName(tag);
      const inner = dataSet.items(tag).flatMap((item) => flatten(item, `${path}.`));
      const text = vrInfo[vr].type === 'binary' ? '' : (dataSet.text(tag) ?? '');
      const value = [...withoutNul(text.slice(0, 2 * MAX_VALUE_LENGTH))].slice(0, MAX_VALUE_LENGTH);
      return inner.length > 0 ? inner : [[path, value.join('')]];
    });
  return Object.fromEntries(flatten(identifier, '').slice(0, MAX_KEYS));
}

export async function logQuery(database: Queryable, entry: QueryEntry): Promise<void> {
  const { callingAeTitle } = entry;
  await database.query(sql`
    WITH displaced AS (
      DELETE FROM queries WHERE id IN (
        SELECT id FROM queries WHERE calling_ae_title = ${callingAeTitle}
        ORDER BY id DESC OFFSET ${KEPT_PER_DEVICE - 1})
    )
    INSERT INTO queries (calling_ae_title, at, entry)
    VALUES (${callingAeTitle}, ${entry.at}, ${sql.json(entry)})`);
}

/** Notes that a device has seen these steps, and returns the orders of those that are new to it. */
export function noteListed(database: Queryable, callingAeTitle: string, steps: readonly number[]) {
  return database.query<TraceContext>(sql`
    WITH first_time AS (
      INSERT INTO listings (step, calling_ae_title)
      SELECT step, ${callingAeTitle} FROM unnest(${steps}::bigint[]) AS step ORDER BY step
      ON CONFLICT DO NOTHING
      RETURNING step
    )
    SELECT DISTINCT o.traceparent, o.tracestate
    FROM first_time f, LATERAL (
      SELECT traceparent, tracestate FROM orders
      WHERE id = (SELECT order_id FROM steps WHERE id = f.step) LIMIT 1) o`);
}

/** Newest first. Without an AE title, the latest of each device. */
export function recentQueries(
  database: Queryable,
  { callingAeTitle, limit, cursor }: { callingAeTitle?: string; limit: number; cursor?: number },
) {
  const which =
    callingAeTitle === undefined
      ? sql`id IN (SELECT max(id) FROM queries GROUP BY calling_ae_title)`
      : sql`calling_ae_title = ${callingAeTitle}`;
  return database.query<{ id: number; entry: unknown }>(sql`
    SELECT id, entry FROM queries WHERE ${which} AND coalesce(id < ${cursor}, true)
    ORDER BY id DESC LIMIT ${limit}`);
}

export async function forgetOldQueries(database: Queryable): Promise<void> {
  await database.query(sql`DELETE FROM queries WHERE at < now() - interval '30 days'`);
}
