import assert from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import { patientResourceId, sql } from '@gantry/runtime';
import { Scanner } from '../../cli/src/demo/scanner.ts';
import { ctImage, syntheticExam } from '../../cli/src/demo/synthetic.ts';
import { startSite, type TestSite, waitFor } from '../support/index.ts';
import { settled } from './contenders.ts';
import { copyTenfold, shifted, suffixed } from './copies.ts';
import { inTurns, milliseconds, reportGrowth } from './measure.ts';

const STUDIES_OF_A_PATIENT = 5;
const BATCH = 250;
const STUDIES = 10_000;

const studiesInFhir = async (site: TestSite) =>
  (await site.json('/fhir/r5/ImagingStudy?_summary=count')).total;

/** Studies of one tiny image, through C-STORE. */
async function fill(site: TestSite): Promise<void> {
  let next = 0;
  const sender = async () => {
    for (let first = next; first < STUDIES; first = next) {
      next += BATCH;
      const images = Array.from({ length: BATCH }, (_, index) => {
        const patientId = `P${Math.floor((first + index) / STUDIES_OF_A_PATIENT)}`;
        return ctImage(syntheticExam({ patientId }), 1, 2);
      });
      await new Scanner(site.endpoints, syntheticExam()).send(images);
    }
  };
  await Promise.all(Array.from({ length: 8 }, sender));
  const arrived = async () => (await studiesInFhir(site)) === STUDIES;
  await waitFor('the studies in FHIR', () => settled(site).then(arrived), 3_600_000);
  // An unscheduled study gets a second look for its order, which must not fall into the timing.
  const unchecked = sql`SELECT FROM studies WHERE order_check_at IS NOT NULL LIMIT 1`;
  const checked = async () => (await site.database('storescp').query(unchecked)).length === 0;
  await waitFor('the second look for orders', checked, 600_000);
}

function searches(site: TestSite) {
  const timed = (path: (id: string) => string, count: (body) => number) => () => {
    const id = `P${randomInt(STUDIES / STUDIES_OF_A_PATIENT)}`;
    return milliseconds(async () =>
      assert.equal(count(await site.json(path(id))), STUDIES_OF_A_PATIENT),
    );
  };
  return inTurns(301, {
    'QIDO-RS': timed(
      (id) => `/dicomweb/studies?PatientID=${id}`,
      (body) => body.length,
    ),
    'FHIR search': timed(
      (id) => `/fhir/r5/ImagingStudy?patient=${patientResourceId({ issuer: '', id })}`,
      (body) => body.entry.length,
    ),
  });
}

async function growTenfold(site: TestSite): Promise<void> {
  const [archive, fhir] = [site.database('storescp'), site.database('fhir-api')];
  const differing = (keys: string[], texts: string[]) =>
    Object.fromEntries([
      ...keys.map((column) => [column, shifted(column)]),
      ...texts.map((column) => [column, suffixed(column)]),
    ]);
  await copyTenfold(archive, 'patients', differing(['key'], ['id', 'fhir_id']));
  await copyTenfold(
    archive,
    'studies',
    differing(['key', 'patient_key'], ['uid', 'accession_number']),
  );
  await copyTenfold(archive, 'series', differing(['key', 'study_key'], ['uid']));
  await copyTenfold(archive, 'instances', differing(['key', 'series_key'], ['uid']));
  await copyTenfold(fhir, 'resources', {
    ...differing(['key'], ['id']),
    patient_ids: `ARRAY[${suffixed('patient_ids[1]')}]`,
  });
  await copyTenfold(fhir, 'search_values', differing(['resource_key'], ['value']));
}

export async function benchmarkSearch(): Promise<void> {
  const site = await startSite({ embeddedDatabase: true });
  await fill(site);
  const small = await searches(site);
  await growTenfold(site);
  assert.equal(await studiesInFhir(site), 10 * STUDIES);
  const large = await searches(site);
  for (const name of ['QIDO-RS', 'FHIR search'] as const) {
    reportGrowth(`${name} by patient, 100,000 studies`, large[name], small[name], 2);
  }
  await site.stop();
}
