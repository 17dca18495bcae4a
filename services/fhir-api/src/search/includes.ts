import { type Queryable, type Sql, sql } from '@gantry/runtime';
import { type Access, reach } from '../access/reach.ts';
import { isStored, parametersOf, storedTypes } from '../definitions/parameters.ts';
import type { Stored } from '../store/stored.ts';
import { unsupported } from './criteria.ts';
import { byKey, fetchPage } from './paging.ts';
import { anyOf } from './syntax.ts';

const MAX_INCLUDED = 2000;
const MAX_INCLUDES = 20;
const MAX_ITERATIONS = 5;

export interface Include {
  reverse: boolean;
  iterate: boolean;
  /** The type that holds the references. */
  source: string;
  /** As `search_values` names them. */
  parameters: string[];
  targets: readonly string[];
}

export const referenceParameters = (type: string) =>
  [...parametersOf(type).values()].filter((parameter) => parameter.type === 'reference');

/** Everything that resources of a type refer to, among the given types. */
export const includeAll = (source: string, targets: readonly string[]): Include => ({
  reverse: false,
  iterate: false,
  source,
  parameters: referenceParameters(source).map(({ code }) => `${source}.${code}`),
  targets,
});

export function parseIncludes(searched: readonly string[], query: URLSearchParams): Include[] {
  const asked = [...query].filter(([name, value]) => /^_(rev)?include\b/.test(name) && value);
  if (asked.length > MAX_INCLUDES) throw unsupported(`A search takes ${MAX_INCLUDES} includes`);
  return asked.flatMap(([name, value]) => {
    const [, reverse, iterate] = /^_(rev)?include(:iterate)?$/.exec(name) ?? [undefined, '?'];
    if (reverse === '?') throw unsupported(`${name}: the only modifier of an include is :iterate`);
    if (value === '*' && !reverse) return searched.map((type) => includeAll(type, storedTypes));
    const [source = '', code, target] = value.split(':');
    const parameters = referenceParameters(source).filter(
      (one) => code === '*' || one.code === code,
    );
    if (!isStored(source) || parameters.length === 0) {
      throw unsupported(`${name} must name a type and a reference, such as Encounter:subject`);
    }
    const reachable = new Set(parameters.flatMap(({ targets }) => targets ?? storedTypes));
    return {
      reverse: Boolean(reverse),
      iterate: Boolean(iterate),
      source,
      parameters: parameters.map((one) => `${source}.${one.code}`),
      targets: storedTypes.filter((type) => reachable.has(type) && (!target || type === target)),
    };
  });
}

/** The keys of the resources that one include adds to some rows. */
function linkedKeys({ reverse, source, parameters, targets }: Include, rows: Stored[]): Sql {
  if (!reverse) {
    const keys = rows.filter(({ type }) => type === source).map(({ key }) => key);
    return sql`
      SELECT target.key FROM search_values v
      JOIN resources target ON target.type = v.system AND target.id = v.value
      WHERE v.resource_key = ANY (${keys}::bigint[]) AND v.parameter || '' = ANY (${parameters}::text[])
        AND v.system = ANY (${targets}::text[])`;
  }
  const named = rows.filter(({ type }) => targets.includes(type));
  const addresses = named.map(({ type, id }) => `${type}/${id}`);
  return sql`
    SELECT v.resource_key FROM search_values v
    WHERE v.parameter = ANY (${parameters}::text[]) AND v.value = ANY (${named.map(({ id }) => id)}::text[])
      AND v.system || '/' || v.value = ANY (${addresses}::text[])`;
}

/** What the includes add to a page, as far as the token may read it. */
export async function fetchIncluded(
  database: Queryable,
  access: Access,
  includes: readonly Include[],
  matches: Stored[],
): Promise<{ rows: Stored[]; complete: boolean }> {
  const included: Stored[] = [];
  let fresh = matches;
  for (let round = 0; fresh.length > 0; round++) {
    const active = includes.filter(({ iterate }) => round === 0 || iterate);
    if (active.length === 0) break;
    if (round === MAX_ITERATIONS) return { rows: included, complete: false };
    const types = new Set(active.flatMap((one) => (one.reverse ? [one.source] : one.targets)));
    const readable = [...types].map(
      (type) => sql`r.type = ${type} AND ${reach(access, type, 'r')}`,
    );
    const linked = active.map((include) => linkedKeys(include, fresh));
    const seen = [...matches, ...included].map(({ key }) => key);
    const where = sql`
      r.key = ANY (ARRAY(${sql.join(linked, ' UNION ')})) AND r.key <> ALL (${seen}::bigint[])
      AND r.content IS NOT NULL AND ${anyOf(readable)}`;
    const size = Math.max(MAX_INCLUDED - included.length, 1);
    const page = await fetchPage(database, { where, keys: [byKey], size });
    fresh = page.rows;
    included.push(...fresh);
    if (page.next) return { rows: included, complete: false };
  }
  return { rows: included, complete: true };
}
