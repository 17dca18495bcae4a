import { type Sql, sql } from '@gantry/runtime';
import { parametersOf, type ValueKind, type ValuePath } from '../definitions/parameters.ts';
import type { Json, Resource } from '../formats/json.ts';
import { select } from './paths.ts';
import { zoneFor } from './time-range.ts';
import { extractors, type IndexValue } from './values.ts';

/** A row of `search_values`. */
export interface IndexRow extends IndexValue {
  /** `Patient.name`; `Observation.subject:identifier`; for a component, `Observation.code-value$0`. */
  parameter: string;
  /** Ties together the components of one composite value. */
  item: number;
}

/** The parameter under which a resource is listed for each patient whose record it is. */
export const COMPARTMENT = '_compartment';

/** These are columns of `resources`. */
const unindexed = new Set(['_id', '_lastUpdated']);

function valuesOf(root: Json, part: { type: ValueKind; paths: ValuePath[] }, siteZone: string) {
  return select(root, part.paths).flatMap(({ value, path }) =>
    extractors[part.type](value, path, zoneFor(part.paths, siteZone)),
  );
}

/** The patients whose record a resource is. A patient who only took part in it is not among them. */
export function patientsOf(resource: Resource): string[] {
  const { resourceType, id } = resource;
  if (resourceType === 'Patient') return [String(id)];
  const parameter = parametersOf(resourceType).get(resourceType === 'Group' ? 'member' : 'patient');
  const ids = valuesOf(resource, { type: 'reference', paths: parameter?.paths ?? [] }, 'UTC')
    .filter(({ system, modifier }) => system === 'Patient' && !modifier)
    .flatMap(({ value }) => value ?? []);
  return [...new Set(ids)];
}

/** A resource's rows, each under a key that is the same for equal rows. */
export function indexRows(resource: Resource | undefined, zone: string): Map<string, IndexRow> {
  const rows = new Map<string, IndexRow>();
  if (!resource) return rows;
  const add = (name: string, item: number, values: IndexValue[]) => {
    for (const { modifier, system, value, label, low, high } of values) {
      const parameter = modifier ? `${name}:${modifier}` : name;
      const key = [parameter, item, system, value, label, low, high].join('\n');
      rows.set(key, { parameter, item, system, value, label, low, high });
    }
  };
  for (const { code, type, paths, components = [] } of parametersOf(
    resource.resourceType,
  ).values()) {
    if (unindexed.has(code)) continue;
    const name = `${resource.resourceType}.${code}`;
    if (type !== 'composite') {
      add(name, 0, valuesOf(resource, { type, paths }, zone));
      continue;
    }
    select(resource, paths).forEach(({ value }, item) => {
      const parts = components.map((component) => valuesOf(value, component, zone));
      if (parts.some((values) => values.length === 0)) return;
      for (const [index, values] of parts.entries()) add(`${name}$${index}`, item, values);
    });
  }
  const patients = patientsOf(resource).map((value) => ({ value }));
  add(COMPARTMENT, 0, patients);
  return rows;
}

/** What turns one version's rows into the next one's. A study that grows only gains rows. */
export function indexChanges(before: Map<string, IndexRow>, after: Map<string, IndexRow>) {
  const cleared = new Set<string>();
  for (const [key, { parameter }] of before) if (!after.has(key)) cleared.add(parameter);
  const added = [...after].filter(([key, row]) => cleared.has(row.parameter) || !before.has(key));
  return { clearedParameters: [...cleared], added: added.map(([, row]) => row) };
}

/** The rows as a table with the columns of `search_values`, less its key. */
export function rowsTable(rows: readonly IndexRow[]): Sql {
  // PostgreSQL's text can hold neither NUL nor half of a surrogate pair.
  const json = JSON.stringify(rows).replace(/\\(?:u0000|ud[89a-f]..|(.))/g, (found, other) =>
    other ? found : '\uFFFD',
  );
  return sql`
    json_to_recordset(${json}::json) AS found
      (parameter text, item integer, system text, value text, label text, low numeric, high numeric)`;
}
