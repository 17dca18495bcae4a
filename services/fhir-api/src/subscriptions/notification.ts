import { randomUUID } from 'node:crypto';
import { type Queryable, sql } from '@gantry/runtime';
import type { Access } from '../access/reach.ts';
import { type JsonObject, nonEmpty, type Resource } from '../formats/json.ts';
import { anyOf } from '../search/syntax.ts';
import { bundleOf } from '../session/bundles.ts';
import {
  addressOf,
  keptVersion,
  resourceOf,
  type Stored,
  versionColumns,
} from '../store/stored.ts';
import { reachesVersion } from './matching.ts';
import type { SubscriptionState } from './state.ts';

export interface NotifiedEvent extends Stored {
  eventNumber: number;
  traceparent: string;
  /** False when a Consent or a correction has since put the resource out of the token's reach. */
  reached: boolean;
}

export function eventsOf(
  database: Queryable,
  { id, types }: SubscriptionState,
  access: Access,
  range: { from: number; until: number; limit: number },
): Promise<NotifiedEvent[]> {
  return database.query(sql`
    SELECT ${versionColumns}, n.event_number AS "eventNumber", n.traceparent,
           ${anyOf(types.map((type) => reachesVersion(access, type)))} AS reached
    FROM (
      SELECT * FROM notifications
      WHERE subscription_id = ${id} AND event_number BETWEEN ${range.from} AND ${range.until}
      ORDER BY event_number LIMIT ${range.limit}) n
    JOIN resources r ON r.key = n.resource_key,
    LATERAL (SELECT * FROM versions WHERE key = n.resource_key AND version = ${keptVersion(sql`n.resource_key`, sql`n.version`)} OFFSET 0) h
    ORDER BY n.event_number`);
}

/** The events whose resources a notification names. */
export const disclosed = (events: NotifiedEvent[], content: string) =>
  events.filter(({ reached }) => reached && content !== 'empty');

export function statusEntry(state: SubscriptionState, type: string, events: JsonObject[] = []) {
  const id = randomUUID();
  const resource: Resource = {
    resourceType: 'SubscriptionStatus',
    id,
    status: state.status,
    type,
    eventsSinceSubscriptionStart: String(state.events),
    notificationEvent: nonEmpty(events),
    subscription: { reference: `${state.base}/Subscription/${state.id}` },
    topic: state.topic,
    error: type === 'query-status' && state.lastError ? [{ text: state.lastError }] : undefined,
  };
  return { fullUrl: `urn:uuid:${id}`, resource };
}

export function notificationBundle(
  state: SubscriptionState,
  type: 'handshake' | 'heartbeat' | 'event-notification' | 'query-event',
  events: NotifiedEvent[],
  content: string,
): Resource {
  const named = disclosed(events, content);
  const urlOf = (event: Stored) => `${state.base}/${addressOf(event)}`;
  const listed = events.map((event) => ({
    eventNumber: String(event.eventNumber),
    timestamp: event.updatedAt.toISOString(),
    focus: named.includes(event) ? { reference: urlOf(event) } : undefined,
  }));
  // Of several events about one resource, the last has its latest state.
  const latest = new Map(named.map((event) => [urlOf(event), event]));
  const resources = [...(content === 'full-resource' ? latest : [])]
    .map(([fullUrl, event]) => ({ fullUrl, resource: resourceOf(event) }))
    .filter(({ resource }) => resource);
  return bundleOf('subscription-notification', [statusEntry(state, type, listed), ...resources]);
}
