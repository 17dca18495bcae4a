import { type Sql, sql } from '@gantry/runtime';
import { reach, requireGrant } from '../access/reach.ts';
import { parseStored } from '../formats/json-text.ts';
import { refusal } from '../formats/outcome.ts';
import { listIn } from '../search/syntax.ts';
import { bundleOf, pageLinks } from '../session/bundles.ts';
import { type Answer, type Call, noteAccess, type Session } from '../session/session.ts';
import { channelOf } from '../subscriptions/channel.ts';
import {
  disclosed,
  eventsOf,
  notificationBundle,
  statusEntry,
} from '../subscriptions/notification.ts';
import { type SubscriptionState, stateColumns, withResources } from '../subscriptions/state.ts';
import { requireCurrent } from './read.ts';

const MAX_EVENTS = 100;

async function statesOf(session: Session, { id, query }: Call): Promise<SubscriptionState[]> {
  requireGrant(session.access, 'Subscription', 'r');
  if (id) await requireCurrent(session, 'Subscription', id, 'r');
  const among = (column: Sql, values: string[]) =>
    values.length > 0
      ? sql`${column} = ANY (${values.map(encodeURIComponent)}::text[])`
      : sql`true`;
  const states = await session.database.query<SubscriptionState>(sql`
    SELECT ${stateColumns} FROM ${withResources}
    WHERE ${reach(session.access, 'Subscription', 'r')}
      AND ${among(sql`s.id`, id ? [id] : listIn(query, 'id'))}
      AND ${among(sql`s.status`, id ? [] : listIn(query, 'status'))}
    ORDER BY r.key`);
  return states.map((state) => ({ ...state, base: session.base }));
}

export async function subscriptionStatus(session: Session, call: Call): Promise<Answer> {
  const entries = (await statesOf(session, call)).map((state) => ({
    ...statusEntry(state, 'query-status'),
    search: { mode: 'match' },
  }));
  const more = { total: entries.length, link: pageLinks(session.base, call) };
  return { status: 200, resource: bundleOf('searchset', entries, more) };
}

function eventNumberIn(query: URLSearchParams, name: string): number | undefined {
  const text = query.get(name);
  if (text === null) return undefined;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw refusal(400, 'invalid', `${name} must be the number of an event`);
}

/** Past events again, as far as the token that asks now may read them. */
export async function subscriptionEvents(session: Session, call: Call): Promise<Answer> {
  const { query } = call;
  const [state] = await statesOf(session, call);
  if (!state) throw refusal(404, 'not-found', `There is no Subscription/${call.id}`);
  const content = query.get('content') ?? channelOf(parseStored(state.content)).content;
  if (!['empty', 'id-only', 'full-resource'].includes(content)) {
    throw refusal(400, 'invalid', 'content must be empty, id-only or full-resource');
  }
  const until = eventNumberIn(query, 'eventsUntilNumber') ?? state.events;
  const from = eventNumberIn(query, 'eventsSinceNumber') ?? until - MAX_EVENTS + 1;
  const range = { from, until, limit: MAX_EVENTS };
  const events = await eventsOf(session.database, state, session.access, range);
  if (events.length === 0) throw refusal(404, 'not-found', 'No event is kept in that range');
  for (const event of disclosed(events, content)) noteAccess(session, event);
  return { status: 200, resource: notificationBundle(state, 'query-event', events, content) };
}
