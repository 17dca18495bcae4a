import { tagToHex } from '@gantry/dicom';
import {
  type Condition,
  isUniversal,
  likePattern,
  type QueryKey,
  START_OF_DAY,
} from '@gantry/dicom/matching';
import { type Sql, sql } from '@gantry/runtime';

export const all = (parts: readonly Sql[]): Sql =>
  sql`(${sql.join([sql`true`, ...parts], ' AND ')})`;
export const any = (parts: readonly Sql[]): Sql =>
  sql`(${sql.join([sql`false`, ...parts], ' OR ')})`;

export function between(text: Sql, from: string | undefined, to: string | undefined): Sql {
  return all([...(from ? [sql`${text} >= ${from}`] : []), ...(to ? [sql`${text} <= ${to}`] : [])]);
}

/** A condition on one text in the "C" collation, in a form that a b-tree can answer. */
export function textMeets(text: Sql, condition: Condition): Sql {
  switch (condition.kind) {
    case 'values':
      return sql`${text} = ANY (${condition.values}::text[])`;
    case 'wildcard':
      return any(condition.patterns.map((pattern) => sql`${text} LIKE ${likePattern(pattern)}`));
    case 'range':
    case 'period':
      return between(text, condition.from, condition.to);
    case 'empty':
      return sql`${text} = ''`;
    default:
      return sql`true`;
  }
}

/** Any key, at any depth, against a jsonb object of `Keys`. */
export function keyMeets(keys: Sql, { tag, condition, itemKeys = [] }: QueryKey, depth = 0): Sql {
  const values = sql`${keys} -> ${tagToHex(tag)}::text`;
  if (condition.kind === 'empty') return sql`${values} IS NULL`;
  if (condition.kind === 'sequence') {
    const item = sql.identifier(`item_${depth}`);
    const inner = itemKeys
      .filter((key) => !isUniversal(key))
      .map((key) => keyMeets(item, key, depth + 1));
    return sql`EXISTS (SELECT FROM jsonb_array_elements(${values}) AS ${item} WHERE ${all(inner)})`;
  }
  const time =
    condition.kind === 'period'
      ? sql`coalesce(${keys} -> ${tagToHex(condition.timeTag)}::text ->> 0, ${START_OF_DAY})`
      : sql`''`;
  return sql`EXISTS (
    SELECT FROM jsonb_array_elements_text(${values}) AS one
    WHERE ${textMeets(sql`(one || ${time}) COLLATE "C"`, condition)})`;
}
