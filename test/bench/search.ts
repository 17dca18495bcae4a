import assert from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import { patientResourceId } from '@gantry/runtime';
import { Scanner } from '../../cli/src/demo/scanner.ts';
import { ctImage, syntheticExam } from '../../cli/src/demo/synthetic.ts';
import { startSite, type TestSite, waitFor } from '../support/index.ts';
import { settled } from './contenders.ts';
import { inTurns, milliseconds, reportGrowth } from './measure.ts';

const STUDIES_OF_A_PATIENT = 5;
const BATCH = 250;

/** Studies of one tiny image, through C-STORE. */
async function fill(site: TestSite, from: number, to: number): Promise<void> {
  let next = from;
  const sender = async () => {
    for (let first = next; first < to; first = next) {
      next += BATCH;
      const images = Array.from({ length: BATCH }, (_, index) => {
        const patientId = `P${Math.floor((first + index) / STUDIES_OF_A_PATIENT)}`;
        return ctImage(syntheticExam({ patientId }), 1, 2);
      });
      await new Scanner(site.endpoints, syntheticExam()).send(images);
    }
  };
  await Promise.all(Array.from({ length: 8 }, sender));
  const total = async () => (await site.json('/fhir/r5/ImagingStudy?_summary=count')).total;
  await waitFor(
    'the studies in FHIR',
    () =>
      settled(site)
        .then(total)
        .then((n) => n === to),
    3_600_000,
  );
}

function searches(site: TestSite, studies: number) {
  const timed = (path: (id: string) => string, count: (body) => number) => () => {
    const id = `P${randomInt(studies / STUDIES_OF_A_PATIENT)}`;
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

export async function benchmarkSearch(): Promise<void> {
  const size = process.argv.includes('--small') ? 10_000 : 100_000;
  const site = await startSite({ embeddedDatabase: true });
  await fill(site, 0, size / 10);
  const small = await searches(site, size / 10);
  await fill(site, size / 10, size);
  const large = await searches(site, size);
  for (const name of ['QIDO-RS', 'FHIR search'] as const) {
    reportGrowth(
      `${name} by patient, ${size.toLocaleString('en')} studies`,
      large[name],
      small[name],
      2,
    );
  }
  await site.stop();
}
