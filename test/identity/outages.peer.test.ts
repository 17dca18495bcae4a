import { createTestDatabase } from '@gantry/runtime/testing';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { SeparateServices, startKafka } from '../support/index.ts';
import { deliver, expectRight } from './on-site.ts';
import { halfWeekOf, randomFrom } from './stories.ts';
import { SITE } from './week.ts';

let site: SeparateServices;
let database: Awaited<ReturnType<typeof createTestDatabase>>;

beforeAll(async () => {
  const kafka = await startKafka();
  database = await createTestDatabase();
  site = new SeparateServices({
    databaseUrl: database.url,
    replicas: { storescp: 2, 'fhir-api': 2 },
    spec: {
      ...SITE,
      kafka: { brokers: [kafka.broker], partitions: 4 },
      storage: { seriesStoredDelaySeconds: 0 },
    },
  });
  await site.start();
}, 400_000);

afterAll(async () => {
  await site?.stop();
  await database?.drop();
});

it('files two dozen deliveries alike, while services are stopped and started', {
  retry: 0,
  timeout: 900_000,
}, async () => {
  const random = randomFrom(1);
  const services = ['mwl-scp', 'storescp', 'fhir-api', 'hl7-gateway'] as const;
  let steps = 0;
  let outage = Promise.resolve();
  async function restart(service: (typeof services)[number]) {
    await site.remove(site.of(service)[0], random() < 0.5 ? 'SIGKILL' : 'SIGTERM');
    await site.add(service);
  }
  const between = async () => {
    if (++steps % 250 !== 0) return;
    const service = services[(steps / 250) % services.length];
    outage = outage.then(() => restart(service));
  };
  const weeks = [];
  for (const seed of [1, 2, 3, 4]) {
    const tags = [1, 2, 3, 4, 5, 6].map((run) => seed * 10 + run);
    weeks.push(
      ...(await Promise.all(tags.map((tag) => deliver(site, halfWeekOf(seed, tag), between)))),
    );
  }
  await outage;
  expect(site.processes.length).toBeGreaterThan(site.replicas.size + services.length);
  for (const week of weeks) await expectRight(site, week);
  expect(await site.metrics()).not.toMatch(/^gantry_parked_events\S* [1-9]/m);
});
