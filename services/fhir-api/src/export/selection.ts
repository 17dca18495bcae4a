import { type Sql, sql } from '@gantry/runtime';
import { isConfined, reach } from '../access/reach.ts';
import { revived } from '../access/stored-principal.ts';
import { combine, inCompartment } from '../search/criteria.ts';
import { parseCriteria } from '../search/query.ts';
import { allOf, anyOf } from '../search/syntax.ts';
import type { ExportRequest } from './job.ts';

/** The resources of one type that an export holds. Throws for a `_typeFilter` that is no search. */
export function exported(request: ExportRequest, type: string, timeZone: string): Sql {
  const { level, base, since, breaksTheGlass } = request;
  const access = { principal: revived(request.principal), breaksTheGlass, secondaryUse: true };
  const own = isConfined(type, 'r') ? access.principal.grant(type, 'r')?.patientId : undefined;
  const patientIds = request.patientIds ?? (own ? [own] : undefined);
  const filters = request.typeFilters
    .filter((filter) => filter.startsWith(`${type}?`))
    .map((filter) => new URLSearchParams(filter.slice(type.length)))
    .map((query) => combine(parseCriteria({ access, base, timeZone }, type, query)));
  return allOf([
    sql`r.type = ${type} AND r.content IS NOT NULL`,
    level === 'system' ? sql`true` : sql`r.patient_ids <> '{}'`,
    combine(patientIds ? [inCompartment(patientIds)] : []),
    since ? sql`r.updated_at >= ${since}` : sql`true`,
    filters.length > 0 ? anyOf(filters) : sql`true`,
    reach(access, type, 'r'),
  ]);
}
