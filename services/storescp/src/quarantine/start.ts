import { type ServiceContext, sql } from '@gantry/runtime';
import type { WorklistClient } from '../orders/worklist-client.ts';
import { holdReasons } from './reasons.ts';
import { retryNext } from './refile.ts';
import { registerQuarantine } from './routes.ts';
import { onPerformedStep } from './withdrawn-steps.ts';

export function startQuarantine(context: ServiceContext, worklist: WorklistClient): void {
  const { events, meter, database } = context;
  registerQuarantine(context, worklist);
  events.subscribe('PerformedStepChanged', (step, transaction) =>
    onPerformedStep(context, step, transaction),
  );
  context.loop('review of the quarantine', { intervalMs: 1_000 }, () =>
    retryNext(context, worklist),
  );
  const doubted = 'Series that are still in their chart, but wait for a person to look at them.';
  meter.createGauge('gantry_doubted_series', { description: doubted }, async (observe) => {
    const [row] = await database.query<{ count: number }>(
      sql`SELECT count(*) FROM claims WHERE case_id IS NOT NULL`,
    );
    observe(row?.count ?? 0);
  });
  const description = 'Images in quarantine that wait for a decision, by reason.';
  meter.createGauge('gantry_quarantine_images', { description }, async (observe) => {
    const rows = await database.query<{ reason: string; count: number }>(sql`
      SELECT reason, count(*) FROM quarantine WHERE NOT dismissed GROUP BY reason`);
    for (const reason of holdReasons) {
      observe(rows.find((row) => row.reason === reason)?.count ?? 0, { reason });
    }
  });
}
