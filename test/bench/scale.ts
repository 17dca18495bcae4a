import assert from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import { patientResourceId, sql } from '@gantry/runtime';
import { startSite, type TestSite } from '../support/index.ts';
import { gantryArchive } from './contenders.ts';
import { daysEarlier, multiply, scattered, shifted, suffixed } from './copies.ts';
import { inTurns, milliseconds, report, reportGrowth, shown } from './measure.ts';
import { type Study, store, writeStudies } from './studies.ts';

const [STUDIES, IMAGES] = [16, 125];

/** A site with 2,000 images that came by C-STORE, and so many times their rows. */
async function siteWith(times: number) {
  const site = await startSite({ embeddedDatabase: true });
  const studies = writeStudies(STUDIES, IMAGES);
  await store(gantryArchive(site), studies);
  const [archive, fhir] = [site.database('storescp'), site.database('fhir-api')];
  const [key, uid] = [shifted, scattered];
  const tables = {
    patients: { key, id: suffixed, fhir_id: scattered },
    studies: { key, uid, patient_key: key, accession_number: suffixed, date: daysEarlier },
    series: { key, uid, study_key: key },
    series_metadata: { series_key: key },
    claims: {
      key,
      digest: suffixed,
      study_uid: uid,
      series_uid: uid,
      accession_number: suffixed,
      lookup_key: suffixed,
    },
    instances: { key, uid, series_key: key, claim_key: key },
    signatures: { instance_key: key },
  };
  const copyArchive = async () => {
    for (const [table, changes] of Object.entries(tables))
      await multiply(archive, table, times, changes);
  };
  const copyFhir = async () => {
    const patient_ids = () => `ARRAY[${suffixed('patient_ids[1]')}]`;
    await multiply(fhir, 'resources', times, { key, id: suffixed, patient_ids });
    await multiply(fhir, 'search_values', times, { resource_key: key, value: suffixed });
  };
  await Promise.all([copyArchive(), copyFhir()]);
  await archive.query(sql`CHECKPOINT`);
  const [{ count }] = await archive.query(sql`SELECT count(*) FROM instances`);
  assert.equal(count, times * STUDIES * IMAGES);
  return { site, studies };
}

const seriesOf = (study: Study) =>
  `/dicomweb/studies/${study.studyInstanceUid}/series/${study.seriesInstanceUid}`;

/** Each with its path, and the number of results. */
const queries: Record<string, [(study: Study) => string, number]> = {
  'QIDO-RS for studies by patient': [
    ({ patientId }) => `/dicomweb/studies?PatientID=${patientId}`,
    1,
  ],
  'QIDO-RS for the newest 20 studies': [() => '/dicomweb/studies?limit=20', 20],
  "QIDO-RS for a series' instances": [
    (study) => `${seriesOf(study)}/instances?limit=${IMAGES}`,
    IMAGES,
  ],
  'Series metadata': [(study) => `${seriesOf(study)}/metadata`, IMAGES],
  'FHIR search for studies by patient': [
    ({ patientId: id }) => `/fhir/r5/ImagingStudy?patient=${patientResourceId({ issuer: '', id })}`,
    1,
  ],
};

async function bytesInTables(site: TestSite): Promise<number> {
  return (
    await site.database('storescp').query(sql`SELECT pg_database_size(current_database()) AS bytes`)
  )[0].bytes;
}

export async function benchmarkScale(): Promise<void> {
  const [small, large] = [await siteWith(100), await siteWith(1000)];
  const compare = async (
    work: string,
    rounds: number,
    measure: (one: typeof small) => Promise<number>,
  ) => {
    const times = await inTurns(rounds, {
      small: () => measure(small),
      large: () => measure(large),
    });
    reportGrowth(`${work}, among 2 million instances`, times.large, times.small);
  };
  for (const [work, [pathOf, count]] of Object.entries(queries)) {
    await compare(work, 101, ({ site, studies }) =>
      milliseconds(async () => {
        const body = await site.json(pathOf(studies[randomInt(STUDIES)]));
        assert.equal((body.entry ?? body).length, count);
      }),
    );
  }
  await compare(
    'An image from eight storescu, until signed',
    3,
    async ({ site }) => 1000 / (await store(gantryArchive(site), writeStudies(8, IMAGES))),
  );
  report({
    work: 'The database of that site',
    gantry: shown((await bytesInTables(large.site)) / 2 ** 30, 'GiB'),
  });
  await Promise.all([small.site.stop(), large.site.stop()]);
}
