import { sql } from '@gantry/runtime';
import type { StoredPrincipal } from '../access/stored-principal.ts';
import { textAt } from '../formats/json.ts';
import type { ResourceStore } from '../store/store.ts';
import { triggerTypes } from './triggers.ts';

export interface SubscriptionState {
  id: string;
  topic: string;
  types: string[];
  principal: StoredPrincipal;
  base: string;
  status: string;
  events: number;
  delivered: number;
  failures: number;
  lastError: string | null;
  ended: boolean;
  /** The Subscription resource, and its version. */
  content: string;
  version: number;
}

/** The columns of SubscriptionState, from `subscriptions s` and its row of `resources r`. */
export const stateColumns = sql`
  s.id, s.topic, s.types, s.principal, s.base, s.status, s.events, s.delivered, s.failures,
  s.last_error AS "lastError", coalesce(s.ends_at <= now(), false) AS ended, r.content, r.version`;

export const withResources = sql`
  subscriptions s JOIN resources r ON r.type = 'Subscription' AND r.id = s.id`;

/** Keeps the table in step with the resources. */
export function trackSubscriptions(store: ResourceStore): void {
  store.onVersion('Subscription', async (transaction, { id }, subscription) => {
    if (!subscription) {
      await transaction.query(sql`DELETE FROM subscriptions WHERE id = ${id}`);
      return;
    }
    const end = Date.parse(textAt(subscription, 'end') ?? '');
    await transaction.query(sql`
      UPDATE subscriptions SET status = ${subscription.status}, ends_at = ${end ? new Date(end) : null}
      WHERE id = ${id}`);
  });
  store.onVersion('SubscriptionTopic', async (transaction, _stored, topic) => {
    if (!topic) return;
    await transaction.query(sql`
      UPDATE subscriptions SET types = ${triggerTypes(topic)} WHERE topic = ${topic.url}`);
  });
}
