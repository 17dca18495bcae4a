import { type ServiceContext, sql } from '@gantry/runtime';
import { JobKinds } from '../store/job-kinds.ts';
import type { ResourceStore } from '../store/store.ts';
import { Deliveries } from './delivery.ts';
import { matchChanges } from './matching.ts';
import { trackSubscriptions } from './state.ts';

/** So many slow subscribers can be waited for without holding up the rest. */
const MAX_CONCURRENT_DELIVERIES = 32;
const HOUR_MS = 3_600_000;

export function startSubscriptions(context: ServiceContext, store: ResourceStore): void {
  const { database, jobs, meter, rollout, site } = context;
  trackSubscriptions(store);

  const deliveries = new Deliveries(context, store);
  const enabled = () => rollout.isOver;
  jobs.handle(JobKinds.Notify, {
    enabled,
    concurrency: MAX_CONCURRENT_DELIVERIES,
    run: ({ subject }) => deliveries.next(subject),
  });
  jobs.handle(JobKinds.MatchChanges, {
    enabled,
    run: async () => ((await matchChanges(context)) ? { againInSeconds: 0 } : undefined),
  });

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
}
