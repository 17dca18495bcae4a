import { type Interaction, type Sql, sql } from '@gantry/runtime';
import { reach } from '../access/reach.ts';
import { unsupported } from '../search/criteria.ts';
import { column, fetchPage, pageSize } from '../search/paging.ts';
import { subsetter } from '../search/subset.ts';
import { allOf, anyOf, listIn, timeIn } from '../search/syntax.ts';
import { bundleOf, pageLinks, statusLine } from '../session/bundles.ts';
import { type Answer, type Call, disclose, type Session } from '../session/session.ts';
import { addressOf, etagOf, type Stored, versionColumns } from '../store/stored.ts';
import { absent, findCurrent } from './read.ts';
import { typesAsked } from './search.ts';

const KNOWN_PARAMETER = /^_(at|count|cursor|elements|format|pretty|since|sort|summary|type)$/;

function timeConditions({ timeZone }: Session, { query }: Call): Sql[] {
  const since = timeIn(query, '_since', timeZone);
  const at = timeIn(query, '_at', timeZone);
  const conditions = since ? [sql`h.updated_at >= ${since.from}`] : [];
  if (!at) return conditions;
  const replacedBefore = sql`
    SELECT FROM versions next
    WHERE next.key = h.key AND next.version > h.version AND next.updated_at <= ${at.from}`;
  return [...conditions, sql`h.updated_at < ${at.until} AND NOT EXISTS (${replacedBefore})`];
}

/** A version is shown only if the token reaches both it and the resource as it is now. */
const readable = ({ access }: Session, type: string, interaction: Interaction) => sql`
  h.type = ${type} AND ${reach(access, type, interaction)}
  AND ${reach(access, type, interaction, sql`h.patient_ids`)}`;

function statusOf({ content, version }: Stored): number {
  if (content === null) return 204;
  return version === 1 ? 201 : 200;
}

async function historyBundle(session: Session, call: Call, where: Sql): Promise<Answer> {
  const { query } = call;
  const unknown = [...query.keys()].find((name) => !KNOWN_PARAMETER.test(name));
  if (unknown) throw unsupported(`A history has no parameter ${unknown}`);
  const sort = query.get('_sort') || '-_lastUpdated';
  if (!/^-?_lastUpdated$/.test(sort)) throw unsupported('A history sorts only by _lastUpdated');
  const newestFirst = sort.startsWith('-');

  const subset = subsetter(query);
  const page = await fetchPage(session.database, {
    source: { from: sql`versions h JOIN resources r USING (key)`, columns: versionColumns },
    where: allOf([where, ...timeConditions(session, call)]),
    keys: [
      column(sql`h.updated_at`, 'timestamptz', newestFirst),
      column(sql`h.key`, 'numeric', newestFirst),
    ],
    size: pageSize(query),
    cursor: query.get('_cursor'),
  });
  const entries = page.rows.map((stored) => {
    const resource = disclose(session, stored);
    return {
      fullUrl: `${session.base}/${addressOf(stored)}`,
      resource: resource && subset(resource),
      request: {
        method: stored.method,
        url: stored.method === 'POST' ? stored.type : addressOf(stored),
      },
      response: {
        status: statusLine(statusOf(stored)),
        etag: etagOf(stored),
        lastModified: stored.updatedAt.toISOString(),
      },
    };
  });
  const isWhole = !page.next && !query.has('_cursor') && query.get('_count') !== '0';
  const more = {
    total: isWhole ? entries.length : undefined,
    link: pageLinks(session.base, call, page.next),
  };
  return { status: 200, resource: bundleOf('history', entries, more) };
}

export async function instanceHistory(session: Session, call: Call): Promise<Answer> {
  const { type, id } = call;
  const current = await findCurrent(session, type, id, 'r');
  if (!current) throw absent(session, type, id, 'r');
  const where = sql`h.key = ${current.key} AND ${readable(session, type, 'r')}`;
  return historyBundle(session, call, where);
}

/** Of one type, or of the whole system. */
export function history(session: Session, call: Call): Promise<Answer> {
  const types = typesAsked(session, call.type ? [call.type] : listIn(call.query, '_type'), 's');
  return historyBundle(session, call, anyOf(types.map((type) => readable(session, type, 's'))));
}
