// Whether a change meets a topic's triggers and a Subscription's filters.
import { type Queryable, sql } from '@gantry/runtime';
import { type JsonObject, objectsAt, type Resource, textAt, textsAt } from '../formats/json.ts';
import { indexRows, rowsTable } from '../index/rows.ts';
import { combine, type SearchScope } from '../search/criteria.ts';
import { parseCriteria } from '../search/query.ts';
import { resourceOf } from '../store/stored.ts';

export interface Change {
  type: string;
  previous?: Resource;
  current?: Resource;
}

/** A type is named by its definition's URL, or by the last part of it. */
export const typeNamed = (url: string) => url.replace(/.*\//, '');

export const triggerTypes = (topic: Resource | undefined) => [
  ...new Set(textsAt(topic, 'resourceTrigger', 'resource').map(typeNamed)),
];

export async function findTopic(database: Queryable, canonical: string) {
  const [row] = await database.query<{ content: string }>(sql`
    SELECT r.content FROM search_values v JOIN resources r ON r.key = v.resource_key
    WHERE v.parameter = 'SubscriptionTopic.url' AND v.value = ${canonical.replace(/\|.*/, '')}
    ORDER BY r.key LIMIT 1`);
  return resourceOf(row);
}

const criteriaQuery = (text: string) => new URLSearchParams(text.replace(/^\w*\?/, ''));

/** `filterBy`, as the search that it stands for. */
export function filterQuery(subscription: Resource, type: string): URLSearchParams {
  const filters = objectsAt(subscription, 'filterBy').filter(
    (filter) => typeNamed(textAt(filter, 'resourceType') ?? type) === type,
  );
  return new URLSearchParams(
    filters.map(({ filterParameter, modifier, comparator = '', value }): [string, string] => [
      modifier ? `${filterParameter}:${modifier}` : `${filterParameter}`,
      `${comparator}${value}`,
    ]),
  );
}

/** Runs a search on one version, which need not be the current one: the tables get it as a row. */
export async function meetsSearch(
  database: Queryable,
  scope: SearchScope,
  resource: Resource,
  query: URLSearchParams,
): Promise<boolean> {
  const criteria = parseCriteria(scope, resource.resourceType, query);
  if (criteria.length === 0) return true;
  const rows = [...indexRows(resource, scope.timeZone).values()];
  const filters = criteria.map((criterion) => ({ ...criterion, narrow: false }));
  const found = await database.query(sql`
    WITH resources AS NOT MATERIALIZED (
      SELECT key, type, id, updated_at, patient_ids, owner, content FROM resources
      UNION ALL
      SELECT -1, ${resource.resourceType}, ${resource.id}, ${textAt(resource, 'meta', 'lastUpdated')},
             NULL, NULL, NULL
    ), search_values AS NOT MATERIALIZED (
      SELECT resource_key, parameter, item, system, value, label, low, high FROM search_values
      UNION ALL
      SELECT -1, found.* FROM ${rowsTable(rows)}
    )
    SELECT FROM resources r WHERE r.key = -1 AND ${combine(filters)}`);
  return found.length > 0;
}

async function meetsQueryCriteria(
  database: Queryable,
  scope: SearchScope,
  criteria: JsonObject,
  change: Change,
): Promise<boolean> {
  const results: boolean[] = [];
  for (const [side, whenAbsent] of [
    ['previous', 'resultForCreate'],
    ['current', 'resultForDelete'],
  ] as const) {
    const text = textAt(criteria, side);
    const resource = change[side];
    if (!text) continue;
    if (resource) results.push(await meetsSearch(database, scope, resource, criteriaQuery(text)));
    else results.push(criteria[whenAbsent] === 'test-passes');
  }
  return criteria.requireBoth || results.length === 0
    ? results.every(Boolean)
    : results.some(Boolean);
}

export async function isTriggered(
  database: Queryable,
  scope: SearchScope,
  topic: Resource,
  change: Change,
): Promise<boolean> {
  const { type, previous, current } = change;
  const interaction = current ? (previous ? 'update' : 'create') : 'delete';
  for (const trigger of objectsAt(topic, 'resourceTrigger')) {
    const interactions = textsAt(trigger, 'supportedInteraction');
    if (typeNamed(String(trigger.resource)) !== type) continue;
    if (interactions.length > 0 && !interactions.includes(interaction)) continue;
    // A topic that gives both forms of its criteria says the same thing twice.
    const [queryCriteria] = objectsAt(trigger, 'queryCriteria');
    const met = queryCriteria
      ? await meetsQueryCriteria(database, scope, queryCriteria, change)
      : await meetsExpression(textAt(trigger, 'fhirPathCriteria') ?? 'true', change);
    if (met) return true;
  }
  return false;
}

async function meetsExpression(expression: string, { type, previous, current }: Change) {
  const { createEvaluator } = await import('../validation/fhirpath.ts');
  const variables = { previous: previous ?? [], current: current ?? [] };
  return createEvaluator()(type, expression, current ?? previous ?? [], variables)[0] === true;
}
