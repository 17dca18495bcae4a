// Search parameters as SQL over `resources r`. A subquery names its own table `r` again.
import { type Sql, sql } from '@gantry/runtime';
import { type Access, isConfined, reach, requireGrant } from '../access/reach.ts';
import { isStored, parametersOf, type SearchParameter } from '../definitions/parameters.ts';
import { isResourceType } from '../definitions/structures.ts';
import { refusal } from '../formats/outcome.ts';
import { COMPARTMENT } from '../index/rows.ts';
import { zoneFor } from '../index/time-range.ts';
import { allOf, anyOf, splitEscaped } from './syntax.ts';
import {
  approximately,
  modifiers,
  parseTimeValue,
  type ValueQuery,
  valueConditions,
} from './value-conditions.ts';

export interface SearchScope {
  access: Access;
  timeZone: string;
  base: string;
}

export type Criterion = {
  /** It names a patient, an identifier or the like, and so leaves few resources. */
  narrow?: boolean;
} & (
  | { /** Holds when the resource has such a row `v` of `search_values`. */ row: Sql }
  | { /** A condition on `r` itself. */ where: Sql }
);

const MAX_CHAIN_LINKS = 3;
const MAX_ALTERNATIVES = 1000;

export const unsupported = (message: string) => refusal(400, 'not-supported', message);

export const inCompartment = (patientIds: readonly string[]): Criterion => ({
  row: sql`v.parameter = ${COMPARTMENT} AND v.value = ANY (${patientIds}::text[])`,
  narrow: true,
});

const hasRow = (row: Sql, fence = sql``) =>
  sql`EXISTS (SELECT FROM search_values v WHERE v.resource_key = r.key AND ${row} ${fence})`;

/**
 * Where a criterion is narrow, the plan is fixed: its resources are fetched by key, and the rest
 * only filter them. A search by patient then costs the same in a store of any size.
 */
export function combine(criteria: readonly Criterion[]): Sql {
  const driver = criteria.find(({ narrow }) => narrow);
  return allOf(
    criteria.map((criterion) => {
      if ('where' in criterion) return criterion.where;
      if (criterion !== driver) return hasRow(criterion.row, driver ? sql`OFFSET 0` : undefined);
      const keys = sql`SELECT v.resource_key FROM search_values v WHERE ${criterion.row}`;
      return sql`r.key = ANY (ARRAY(${keys}))`;
    }),
  );
}

/** The existing resources of a type that the token may search and that meet the criteria. */
export function matching(access: Access, type: string, criteria: readonly Criterion[]): Sql {
  const { patientId } = requireGrant(access, type, 's');
  const own = patientId && isConfined(type, 's') ? [inCompartment([patientId])] : [];
  return sql`
    r.type = ${type} AND r.content IS NOT NULL AND ${combine([...own, ...criteria])}
    AND ${reach(access, type, 's')}`;
}

/** Undefined if the type has no such parameter. */
export function criterionOf(
  scope: SearchScope,
  type: string,
  name: string,
  value: string,
  links = 0,
): Criterion | undefined {
  if (links > MAX_CHAIN_LINKS) {
    throw refusal(400, 'too-costly', `A chain may have at most ${MAX_CHAIN_LINKS} links`);
  }
  if (name.startsWith('_has:')) return reverseChain(scope, type, name, value, links);
  const [, code = '', modifier, chain] = /^([^:.]+)(?::([^.]+))?(?:\.(.+))?$/.exec(name) ?? [];
  const parameter = parametersOf(type).get(code);
  if (!parameter) return undefined;
  if (!chain) return simple(scope, type, parameter, modifier, value);

  const targets = (parameter.targets ?? []).filter(
    (target) => isStored(target) && (!modifier || target === modifier),
  );
  const permitted = targets.filter((target) => scope.access.principal.grant(target, 's'));
  if (targets[0] && permitted.length === 0) requireGrant(scope.access, targets[0], 's');
  if (permitted.length > 1 && /[.]|^_has/.test(chain)) {
    throw unsupported(`In a longer chain, ${code} needs its type, as in ${code}:${permitted[0]}`);
  }
  const branches = permitted.flatMap((target) => {
    const inner = criterionOf(scope, target, chain, value, links + 1);
    if (!inner) return [];
    const ids = sql`SELECT r.id FROM resources r WHERE ${matching(scope.access, target, [inner])}`;
    const among = inner.narrow ? sql`= ANY (ARRAY(${ids}))` : sql`IN (${ids})`;
    return [{ narrow: inner.narrow, row: sql`v.system = ${target} AND v.value ${among}` }];
  });
  if (branches.length === 0) return undefined;
  return {
    row: sql`v.parameter = ${`${type}.${code}`} AND ${anyOf(branches.map(({ row }) => row))}`,
    narrow: branches.every(({ narrow }) => narrow),
  };
}

function reverseChain(
  scope: SearchScope,
  type: string,
  name: string,
  value: string,
  links: number,
) {
  const [, source = '', code = '', rest = ''] = /^_has:(\w+):([\w-]+):(.+)$/.exec(name) ?? [];
  if (!isStored(source) || !parametersOf(source).get(code)?.targets?.includes(type)) {
    return undefined;
  }
  const inner = criterionOf(scope, source, rest, value, links + 1);
  if (!inner) return undefined;
  const where = sql`r.id IN (
    SELECT link.value FROM resources r JOIN search_values link ON link.resource_key = r.key
    WHERE link.parameter = ${`${source}.${code}`} AND link.system = ${type}
      AND ${matching(scope.access, source, [inner])})`;
  return { where };
}

function simple(
  scope: SearchScope,
  type: string,
  parameter: SearchParameter,
  modifier: string | undefined,
  value: string,
): Criterion {
  const { code, type: kind, paths } = parameter;
  const name = `${type}.${code}`;
  const query = { ...scope, name: code, modifier, timeZone: zoneFor(paths, scope.timeZone) };
  const values = splitEscaped(value, ',').filter(Boolean);
  if (values.length > MAX_ALTERNATIVES) {
    throw refusal(400, 'too-costly', `${code} may list at most ${MAX_ALTERNATIVES} values`);
  }
  const isColumn = code === '_id' || code === '_lastUpdated';
  if (modifier === 'missing') {
    if (value !== 'true' && value !== 'false') throw unsupported(':missing takes true or false');
    const names = [kind === 'composite' ? `${name}$0` : name, `${name}:identifier`];
    const present = isColumn ? sql`true` : hasRow(sql`v.parameter = ANY (${names}::text[])`);
    return { where: value === 'true' ? sql`NOT ${present}` : present };
  }
  const isTypeModifier = kind === 'reference' && isResourceType(modifier ?? '');
  const known = code === '_id' ? ['not'] : modifiers[kind];
  if (modifier && !isTypeModifier && !known?.includes(modifier)) {
    throw unsupported(`${code} does not take the modifier :${modifier}`);
  }
  if (code === '_id') {
    const where = sql`r.id = ANY (${values}::text[])`;
    return modifier ? { where: sql`NOT ${where}` } : { where, narrow: true };
  }
  if (code === '_lastUpdated') return { where: anyOf(values.map((one) => updated(one, query))) };
  if (kind === 'composite') {
    return { row: anyOf(values.map((one) => composite(name, parameter, one, query))) };
  }

  const apart = modifier === 'identifier' || modifier === 'of-type';
  const conditions = values.map((one) => valueConditions[kind](one, query));
  const row = sql`v.parameter = ${apart ? `${name}:${modifier}` : name} AND ${anyOf(conditions)}`;
  if (modifier === 'not') return { where: sql`NOT ${hasRow(row)}` };
  return { row, narrow: modifier !== 'text' && namesFew(parameter, values) };
}

const FEW_PER_TARGET = /^(Patient|Encounter|ServiceRequest|ImagingStudy)\//;

function namesFew({ code, type, paths }: SearchParameter, values: string[]): boolean {
  if (type === 'reference') {
    const named = /^(patient|subject|encounter)$/.test(code);
    return named || values.every((value) => FEW_PER_TARGET.test(value));
  }
  const identifies = paths.every((path) => path.type === 'Identifier' || path.type === 'id');
  return identifies && values.every((value) => !value.endsWith('|'));
}

function composite(name: string, parameter: SearchParameter, text: string, query: ValueQuery): Sql {
  const { components = [] } = parameter;
  const parts = splitEscaped(text, '$');
  if (parts.length !== components.length) {
    const message = `${query.name} needs ${components.length} values joined by "$"`;
    throw refusal(400, 'invalid', message);
  }
  const [first, ...others] = components.map(({ type, paths }, index) => {
    const timeZone = zoneFor(paths, query.timeZone);
    const condition = valueConditions[type](parts[index] ?? '', { ...query, timeZone });
    return sql`v.parameter = ${`${name}$${index}`} AND (${condition})`;
  });
  const siblings = others.map(
    (other) => sql`(v.resource_key, v.item) IN (
      SELECT v.resource_key, v.item FROM search_values v WHERE ${other})`,
  );
  return allOf([first ?? sql`false`, ...siblings]);
}

function updated(text: string, query: ValueQuery): Sql {
  const { prefix, range } = parseTimeValue(text, query);
  const { low, high } = prefix === 'ap' ? approximately(range) : range;
  const before = sql`r.updated_at < to_timestamp(${low / 1000})`;
  const after = sql`r.updated_at >= to_timestamp(${high / 1000})`;
  if (prefix === 'lt' || prefix === 'eb') return before;
  if (prefix === 'gt' || prefix === 'sa') return after;
  if (prefix === 'ge') return sql`NOT ${before}`;
  if (prefix === 'le') return sql`NOT ${after}`;
  return prefix === 'ne' ? anyOf([before, after]) : sql`NOT ${before} AND NOT ${after}`;
}
