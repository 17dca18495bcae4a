import type { Interaction, Sql } from '@gantry/runtime';
import { requireGrant } from '../access/reach.ts';
import { isStored, storedTypes } from '../definitions/parameters.ts';
import type { JsonObject } from '../formats/json.ts';
import { type Issue, refusal } from '../formats/outcome.ts';
import { type Criterion, inCompartment, matching, unsupported } from '../search/criteria.ts';
import { fetchIncluded, type Include, parseIncludes } from '../search/includes.ts';
import { byKey, countMatches, fetchPage, type Page, pageSize, sortKeys } from '../search/paging.ts';
import { parseCriteria } from '../search/query.ts';
import { subsetter } from '../search/subset.ts';
import { anyOf, listIn } from '../search/syntax.ts';
import { bundleOf, outcomeEntries, pageLinks, searchEntry } from '../session/bundles.ts';
import { type Answer, type Call, disclose, type Session } from '../session/session.ts';

/** Without `_total=accurate`, a search counts no further. */
const COUNT_LIMIT = 10_000;

/** The types that `_type` lists, or else all that the token has a scope for. */
export function typesAsked(session: Session, listed: string[], interaction: Interaction): string[] {
  const { access } = session;
  for (const type of listed) {
    if (!isStored(type)) throw unsupported(`_type names ${type}, which cannot be listed here`);
    requireGrant(access, type, interaction);
  }
  if (listed.length > 0) return [...new Set(listed)];
  const permitted = storedTypes.filter((type) => access.principal.grant(type, interaction));
  if (permitted.length === 0) requireGrant(access, '*', interaction);
  return permitted;
}

/** The entries of a page and of what it includes. */
export async function pageEntries(
  session: Session,
  call: Call,
  page: Page,
  includes: readonly Include[],
  warnings: Issue[] = [],
): Promise<JsonObject[]> {
  const subset = subsetter(call.query);
  const included = await fetchIncluded(session.database, session.access, includes, page.rows);
  if (!included.complete) {
    const message = 'Too much to include in one page: lower _count to get the rest';
    warnings.push({ severity: 'warning', code: 'too-costly', message });
  }
  const entries = [...page.rows, ...included.rows].flatMap((stored, index) => {
    const resource = disclose(session, stored);
    if (!resource) return [];
    if (index < page.rows.length) return searchEntry(session.base, subset(resource), 'match');
    const whole = call.query.has('_elements');
    return searchEntry(session.base, whole ? resource : subset(resource), 'include');
  });
  return [...entries, ...outcomeEntries(warnings)];
}

async function totalOf(session: Session, { query }: Call, where: Sql, page: Page, size: number) {
  const total = query.get('_total') || 'estimate';
  if (!['none', 'estimate', 'accurate'].includes(total)) {
    throw refusal(400, 'invalid', '_total must be none, estimate or accurate');
  }
  if (size === 0) return countMatches(session.database, where);
  if (total === 'none') return undefined;
  if (!page.next && !query.has('_cursor')) return page.rows.length;
  return countMatches(session.database, where, total === 'accurate' ? undefined : COUNT_LIMIT);
}

export async function searchTypes(
  session: Session,
  asked: Call,
  types: readonly string[],
  fixed: Criterion[] = [],
): Promise<Answer> {
  const call = { ...asked, query: new URLSearchParams(asked.query) };
  const { query } = call;
  const ignored = new Set<string>();
  const lenient = /\bhandling="?lenient\b/.test(call.prefer ?? '');
  const where = anyOf(
    types.map((type) => {
      requireGrant(session.access, type, 's');
      const onUnknown = lenient ? (name: string) => ignored.add(name) : undefined;
      const criteria = parseCriteria(session, type, query, onUnknown);
      return matching(session.access, type, [...fixed, ...criteria]);
    }),
  );
  const warnings = [...ignored].map((name): Issue => {
    query.delete(name);
    return { severity: 'warning', code: 'not-supported', message: `${name} was ignored` };
  });

  const includes = parseIncludes(types, query);
  const keys = [...sortKeys(types[1] ? undefined : types[0], listIn(query, '_sort')), byKey];
  const size = query.get('_summary') === 'count' ? 0 : pageSize(query);
  const page = await fetchPage(session.database, {
    where,
    keys,
    size,
    cursor: query.get('_cursor'),
  });
  const total = await totalOf(session, call, where, page, size);
  const entries = await pageEntries(session, call, page, includes, warnings);
  const link = pageLinks(session.base, call, page.next);
  return { status: 200, resource: bundleOf('searchset', entries, { total, link }) };
}

export const searchType = (session: Session, call: Call) =>
  searchTypes(session, { ...call, path: call.type }, [call.type]);

export const searchSystem = (session: Session, call: Call) =>
  searchTypes(
    session,
    { ...call, path: '' },
    typesAsked(session, listIn(call.query, '_type'), 's'),
  );

/** `Patient/ID/Type`. */
export const searchCompartment = (session: Session, call: Call) =>
  searchTypes(
    session,
    { ...call, path: `Patient/${call.id}/${call.type}` },
    [call.type],
    [inCompartment([call.id])],
  );
