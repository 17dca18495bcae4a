import { type Sql, sql } from '@gantry/runtime';
import { reach } from '../access/reach.ts';
import { emptyAuditQuery } from '../audit-events/query.ts';
import { parametersOf } from '../definitions/parameters.ts';
import { combine, criterionOf, inCompartment, unsupported } from '../search/criteria.ts';
import { includeAll } from '../search/includes.ts';
import { byKey, column, fetchPage, type Page, pageSize } from '../search/paging.ts';
import { allOf, anyOf, listIn, timeIn } from '../search/syntax.ts';
import { bundleOf, pageLinks, searchEntry } from '../session/bundles.ts';
import type { Answer, Call, Session } from '../session/session.ts';
import { auditPage } from './audit-events.ts';
import { requireCurrent } from './read.ts';
import { pageEntries, typesAsked } from './search.ts';

const KNOWN_PARAMETER = /^(start|end|_(count|cursor|elements|format|pretty|since|summary|type))$/;
const REFERRED_TO = [
  'Endpoint',
  'Location',
  'Medication',
  'Organization',
  'Practitioner',
  'PractitionerRole',
];
/** The audit trail follows the stored resources, under cursors that start like this. */
const AUDIT_CURSOR = 'audit.';

/** `start` and `end` bound the date of care, for the types that have one. */
function careDates(session: Session, { query }: Call, type: string): Sql {
  const code = ['date', 'started', 'occurrence', 'authoredon'].find(
    (name) => parametersOf(type).get(name)?.type === 'date',
  );
  const criteria = Object.entries({ start: 'ge', end: 'le' }).flatMap(([name, prefix]) => {
    const value = query.get(name);
    return (code && value && criterionOf(session, type, code, prefix + value)) || [];
  });
  return combine(criteria);
}

function storedPage(session: Session, call: Call, types: string[], size: number): Promise<Page> {
  const since = timeIn(call.query, '_since', session.timeZone);
  const readable = types.map(
    (type) =>
      sql`r.type = ${type} AND ${reach(session.access, type, 'r')} AND ${careDates(session, call, type)}`,
  );
  const where = allOf([
    combine([inCompartment([call.id])]),
    anyOf(readable),
    since ? sql`r.updated_at >= ${since.from}` : sql`true`,
  ]);
  const keys = [column(sql`(r.type <> 'Patient')::integer`, 'numeric'), byKey];
  return fetchPage(session.database, { where, keys, size, cursor: call.query.get('_cursor') });
}

/** `Patient/ID/$everything`. For the patient's own token it ends with the audit trail. */
export async function everything(session: Session, call: Call): Promise<Answer> {
  const { query } = call;
  await requireCurrent(session, 'Patient', call.id, 'r');
  const unknown = [...query.keys()].find((name) => !KNOWN_PARAMETER.test(name));
  if (unknown) throw unsupported(`$everything has no parameter ${unknown}`);

  const listed = listIn(query, '_type');
  const stored = listed.filter((type) => type !== 'AuditEvent');
  const types = listed[0] && !stored[0] ? [] : typesAsked(session, stored, 'r');
  const withAudit = listed[0]
    ? listed.includes('AuditEvent')
    : Boolean(session.access.principal.grant('AuditEvent', 's')?.patientId);

  const size = pageSize(query);
  const cursor = query.get('_cursor') ?? '';
  const inAudit = cursor.startsWith(AUDIT_CURSOR);
  const page = inAudit ? { rows: [] } : await storedPage(session, call, types, size);
  const targets = REFERRED_TO.filter((type) => types.includes(type));
  const sources = new Set(page.rows.map(({ type }) => type));
  const includes = [...sources].map((type) => includeAll(type, targets));
  const entries = await pageEntries(session, call, page, includes);

  let { next } = page;
  const room = size - page.rows.length;
  if (withAudit && !next && size > 0) {
    const trail =
      room > 0
        ? await auditPage(session, {
            ...emptyAuditQuery(),
            patientIds: [call.id],
            from: timeIn(query, '_since', session.timeZone)?.from,
            pageSize: room,
            pageToken: inAudit ? cursor.slice(AUDIT_CURSOR.length) : '',
          })
        : undefined;
    entries.push(
      ...(trail?.events ?? []).map((event) => searchEntry(session.base, event, 'match')),
    );
    next = !trail || trail.next ? AUDIT_CURSOR + (trail?.next ?? '') : undefined;
  }
  const link = pageLinks(session.base, call, next);
  return { status: 200, resource: bundleOf('searchset', entries, { link }) };
}
