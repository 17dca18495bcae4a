import { type ServiceContext, sql } from '@gantry/runtime';
import { deviceOf } from '@gantry/site';
import { forwardBatch } from './batch.ts';
import { claim, dueDestinations } from './queue.ts';
import { registerForwardingRoutes } from './routes.ts';

async function drain(context: ServiceContext, destination: string, stopping: AbortSignal) {
  while (!stopping.aborted) {
    const forwards = await claim(context.database, destination);
    if (forwards.length === 0 || !(await forwardBatch(context, destination, forwards, stopping)))
      return;
  }
}

function observeBacklog({ meter, database, site }: ServiceContext): void {
  const description = 'Instances that wait to be forwarded, or have failed to be, by destination.';
  meter.createGauge('gantry_forwards', { description }, async (observe) => {
    const rows = await database.query<{ destination: string; pending: number; failed: number }>(sql`
      SELECT destination, count(attempt_at) AS pending, count(*) - count(attempt_at) AS failed
      FROM forwards GROUP BY destination`);
    const devices = [
      'unknown',
      ...[...site.current.devices.values()].filter((each) => each.address).map((each) => each.name),
    ];
    for (const device of devices) {
      const own = rows.filter((row) => deviceOf(site.current, row.destination).name === device);
      for (const state of ['pending', 'failed'] as const) {
        observe(
          own.reduce((sum, row) => sum + row[state], 0),
          { device, state },
        );
      }
    }
  });
}

export function startForwarding(context: ServiceContext): void {
  // Each destination has a lane of its own, so that one that hangs holds up no other.
  const lanes = new Map<string, Promise<unknown>>();
  const loop = context.loop('forwarding', { intervalMs: 1000 }, async (stopping) => {
    for (const destination of await dueDestinations(context.database)) {
      if (lanes.has(destination)) continue;
      const lane = drain(context, destination, stopping)
        .catch((err) => context.log.warn({ err, destination }, 'forwarding will be tried again'))
        .finally(() => lanes.delete(destination));
      lanes.set(destination, lane);
    }
  });
  context.onStop(async () => {
    await Promise.all(lanes.values());
  });
  registerForwardingRoutes(context, loop);
  observeBacklog(context);
}
