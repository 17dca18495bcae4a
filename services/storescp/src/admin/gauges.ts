import type { ServiceContext } from '@gantry/runtime';
import { deviceOf } from '@gantry/site';
import { holdReasons } from '../filing/hold-reasons.ts';
import { countDoubted } from '../index/cases.ts';
import { countPendingCommitments } from '../index/commitments.ts';
import { countDamaged } from '../index/files.ts';
import { countForwards } from '../index/forwards.ts';
import { countHeld } from '../index/quarantine.ts';
import { signingBacklog } from '../index/signatures.ts';

/** The archive's backlogs, and what waits for a person. */
export function createGauges({ meter, database, site }: ServiceContext): void {
  const counts = [
    ['gantry_signing_backlog', 'Stored instances that wait for their signature.', signingBacklog],
    [
      'gantry_commitments_pending',
      'Storage commitment reports that are still to be delivered.',
      countPendingCommitments,
    ],
    [
      'gantry_doubted_series',
      'Series that are still in their chart, but wait for a person to look at them.',
      countDoubted,
    ],
  ] as const;
  for (const [name, description, count] of counts) {
    meter.createGauge(name, { description }, async (observe) => observe(await count(database)));
  }

  const held = 'Images in quarantine that wait for a decision, by reason.';
  meter.createGauge('gantry_quarantine_images', { description: held }, async (observe) => {
    const rows = await countHeld(database);
    for (const reason of holdReasons)
      observe(rows.find((row) => row.reason === reason)?.count ?? 0, { reason });
  });

  const damaged = 'Stored files that are missing or fail their hash, and have not been sent again.';
  meter.createGauge('gantry_damaged_files', { description: damaged }, async (observe) => {
    const rows = await countDamaged(database);
    for (const state of ['damaged', 'missing'])
      observe(rows.find((row) => row.state === state)?.count ?? 0, { state });
  });

  const forwards = 'Instances that wait to be forwarded, or have failed to be, by destination.';
  meter.createGauge('gantry_forwards', { description: forwards }, async (observe) => {
    const rows = await countForwards(database);
    const reachable = [...site.current.devices.values()].filter(({ address }) => address);
    for (const device of ['unknown', ...reachable.map(({ name }) => name)]) {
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
