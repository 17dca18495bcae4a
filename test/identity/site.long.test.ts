import { afterAll, beforeAll, expect, it } from 'vitest';
import { servicesAgree } from '../outages/support.ts';
import { startSite, type TestSite } from '../support/index.ts';
import { deliver, expectRight } from './on-site.ts';
import { weekOf } from './stories.ts';
import { SITE } from './week.ts';

let site: TestSite;
beforeAll(async () => {
  site = await startSite({ spec: { ...SITE, storage: { seriesStoredDelaySeconds: 0 } } });
});
afterAll(() => site?.stop());

it('files three deliveries of a week as the model does', { timeout: 300_000 }, async () => {
  const weeks = await Promise.all([1, 2, 3].map((tag) => deliver(site, weekOf(1, tag))));
  for (const week of weeks) await expectRight(site, week);
  await servicesAgree(site);
  expect(await site.metrics()).not.toMatch(/^gantry_parked_events\S* [1-9]/m);
  expect(site.logs()).not.toMatch(/"level":"error"/);
});
