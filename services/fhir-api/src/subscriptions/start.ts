import { type Loop, type ServiceContext, sql } from '@gantry/runtime';
import type { ResourceStore } from '../store/store.ts';
import { Deliveries } from './delivery.ts';
import { matchChanges } from './matching.ts';
import { trackSubscriptions } from './state.ts';

/** So many slow subscribers can be waited for without holding up the rest. */
const MAX_CONCURRENT_DELIVERIES = 32;
const HOUR_MS = 3_600_000;

/** Returns the loop that sends notifications. */
export function startSubscriptions(context: ServiceContext, store: ResourceStore): Loop {
  const { database, log, meter, site } = context;
  trackSubscriptions(store);

  const deliveries = new Deliveries(context, store);
  const running = new Set<Promise<void>>();
  const sending = context.loop('subscription delivery', { intervalMs: 1000 }, async () => {
    for (const state of await deliveries.claim(MAX_CONCURRENT_DELIVERIES - running.size)) {
      const delivery = deliveries
        .deliver(state)
        .catch((err) => log.warn({ err }, 'a notification could not be made, and will be later'))
        .finally(() => {
          running.delete(delivery);
          sending.wake();
        });
      running.add(delivery);
    }
  });
  context.onStop(async () => void (await Promise.all(running)));

  const matching = context.loop('subscription matching', { intervalMs: 5000 }, async () => {
    const found = (await matchChanges(context)) > 0;
    if (found) sending.wake();
    return found;
  });
  store.onChangeQueued = matching.wake;

  context.loop('notification expiry', { intervalMs: HOUR_MS }, async () => {
    const { retentionDays } = site.current.spec.fhir.subscriptions;
    await database.query(sql`
      DELETE FROM notifications WHERE created_at < now() - make_interval(days => ${retentionDays})`);
  });

  const description = 'Subscriptions, by status.';
  meter.createGauge('gantry_fhir_subscriptions', { description }, async (observe) => {
    const rows = await database.query<{ status: string; count: number }>(sql`
      SELECT status, count(*) FROM subscriptions GROUP BY status`);
    for (const { status, count } of rows) observe(count, { status });
  });
  return sending;
}
