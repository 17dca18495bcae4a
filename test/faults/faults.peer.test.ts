import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { onInsert, servicesAgree } from '../outages/support.ts';
import { gantry, waitFor } from '../support/index.ts';
import { faults } from './faults.ts';
import { discrepancies, type Entry } from './ledger.ts';
import { type Rig, startRig } from './rig.ts';
import { PATIENCE_MS } from './workload.ts';

const ROUNDS = Number(process.env.GANTRY_FAULT_ROUNDS ?? 1);
const names = Object.keys(faults).filter((name) => name.match(process.env.GANTRY_FAULTS ?? ''));
const RECOVERY = { timeout: PATIENCE_MS, interval: 500 };

let rig: Rig;
beforeAll(async () => {
  rig = await startRig();
}, 400_000);
afterAll(() => rig?.stop());

const arrives = (entry: Entry) =>
  expect.poll(() => discrepancies(rig.site, entry), RECOVERY).toEqual([]);

/** The site has recovered when an exam that begins now has reached every service. */
async function inject(name: string) {
  const { workload, random } = rig;
  // Just as a request is under way.
  const before = workload.attempts;
  await expect.poll(() => workload.attempts, { ...RECOVERY, interval: 1 }).toBeGreaterThan(before);
  await sleep(random() * 30);
  const afterwards = await faults[name](rig);
  const started = performance.now();
  await arrives(await workload.playExam());
  console.log(`Recovered in ${((performance.now() - started) / 1000).toFixed(1)} s: ${name}`);
  await afterwards?.();
}

test('whatever fails, all that was acknowledged arrives everywhere, once', {
  retry: 0,
  timeout: 1_800_000 * ROUNDS,
}, async ({ onTestFailed }) => {
  onTestFailed(() =>
    console.error(
      rig.site
        .logs()
        .replace(/,"stack":\[.*?\]/g, '')
        .slice(-200_000),
    ),
  );
  const { workload, site, random } = rig;
  workload.start();
  await workload.progress(2);
  for (let round = 0; round < ROUNDS; round++) {
    const order = names.map((name) => ({ name, rank: random() }));
    for (const { name } of order.sort((a, b) => a.rank - b.rank))
      await inject(name).catch((cause) => Promise.reject(new Error(name, { cause })));
  }
  await workload.stop();

  for (const entry of workload.ledger) await arrives(entry);
  await servicesAgree(site);
  const verified = await gantry(['audit', 'verify'], { env: site.environment() });
  expect(verified.stdout).toMatch(/no faults\.\nLast signed checkpoint/);
  expect(await site.metrics()).not.toMatch(/^gantry_parked_events\S* [1-9]/m);
  expect([...site.replicas].filter(({ process }) => process.child.exitCode !== null)).toEqual([]);
  console.log(
    `${workload.ledger.length} exams; ${workload.failures} requests failed and were repeated`,
  );
});

test('the ledger catches an outbox that drops events', async () => {
  const { workload, site } = rig;
  const mend = await onInsert(site, 'storescp', 'outbox', 'RETURN NULL');
  const lost = await workload.playExam();
  const progress = `/archive/v1/studies/${lost.exam.studyInstanceUid}`;
  await waitFor('the announcement', async () => (await site.json(progress)).series[0].announced);
  await mend();

  // A later exam arrives in full, so the earlier one is not merely late.
  await arrives(await workload.playExam());
  expect(await discrepancies(site, lost)).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/^ImagingStudies: , not/),
      expect.stringMatching(/^audited instances: 0, not/),
    ]),
  );
}, 400_000);
