import { EVERY_SCOPE } from '@gantry/runtime';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { peer, run, startSite, type TestSite, temporaryDirectory } from '../support/index.ts';
import { encounter, fhirClient, patient } from './client.ts';

let site: TestSite;
const fhir = fhirClient(() => site);
beforeAll(async () => {
  site = await startSite();
});
afterAll(() => site.stop());

it('documents every route of the portal and of the hospital API', async () => {
  const { paths } = await fhir.read('/v1/openapi.json', { token: null });
  const routes = await (await fetch(new URL('/routes', site.endpoints.metrics))).json();
  const undocumented = routes
    .filter(({ method, url }) => method !== 'HEAD' && /^(\/portal)?\/v1(?!\/operations)/.test(url))
    .filter(({ method, url }) => !paths[url.replace(/:(\w+)/g, '{$1}')]?.[method.toLowerCase()]);
  expect(undocumented).toEqual([]);
});

it('gives Schemathesis no server error, and no answer that the document does not describe', async () => {
  const subject = await fhir.put(patient());
  await fhir.put(encounter(subject));
  const token = await site.token(`${EVERY_SCOPE} patient/*.*`, { patient: subject.id });
  const checks =
    'not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance';
  const { code, stdout } = await run(
    peer('schemathesis'),
    [
      ...['run', `${site.endpoints.http}/v1/openapi.json`, '--url', site.endpoints.http],
      ...['--header', `Authorization: Bearer ${token}`, '--checks', checks],
      ...['--phases', 'examples,coverage,fuzzing', '--max-examples', '15', '--seed', '1'],
      ...['--suppress-health-check', 'all', '--no-color'],
    ],
    { cwd: temporaryDirectory() },
  );
  expect(code, stdout).toBe(0);
  expect(stdout).toMatch(/Tested: 2\d/);
}, 300_000);
