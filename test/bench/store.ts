import { setTimeout as sleep } from 'node:timers/promises';
import { imagingStudyResourceId } from '@gantry/runtime';
import { startSite, type TestSite } from '../support/index.ts';
import { gantryArchive, startOrthanc } from './contenders.ts';
import { inTurns, median, milliseconds, report, reportBeside, shown, until } from './measure.ts';
import { type Study, send, store, writeStudies, writeStudy } from './studies.ts';

const STEADY_SECONDS = 120;

function inFhir(site: TestSite, { studyInstanceUid, images }: Study) {
  const path = `/fhir/r5/ImagingStudy/${imagingStudyResourceId(studyInstanceUid)}?_summary=true`;
  return until(
    async () => (await (await site.fetch(path)).json()).numberOfInstances === images,
    250,
  );
}

function sumOf(metrics: string, name: string): number {
  const samples = metrics.split('\n').filter((line) => line.startsWith(`${name}{`));
  return samples.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
}

/** Each second a storescu starts on a study of so many images, whether or not the last has ended. */
async function steadyIngest(site: TestSite, images: number): Promise<void> {
  const gantry = gantryArchive(site);
  const delays: Promise<number>[] = [];
  const scrapes: Promise<string>[] = [];
  const started = performance.now();
  for (let second = 0; second < STEADY_SECONDS; second++) {
    const study = writeStudy(images);
    await sleep(started + 1000 * second - performance.now());
    const arrive = async () => {
      await send(gantry, study);
      await inFhir(site, study);
      await gantry.signed?.(study);
    };
    delays.push(milliseconds(arrive));
    // At a different moment of each second, so that the samples do not fall between the studies.
    if (second % 2) scrapes.push(sleep((second * 137) % 1000).then(() => site.metrics()));
  }
  const longest = Math.max(...(await Promise.all(delays)));
  const work = `${STEADY_SECONDS} s at ${images} images a second`;
  report({
    work: `${work}: the longest until a study is signed and in FHIR`,
    gantry: shown(longest, 'ms'),
  });
  const samples = await Promise.all(scrapes);
  for (const [what, name] of [
    ['images that wait for a signature', 'gantry_signing_backlog'],
    ['events that wait for a service', 'gantry_consumer_lag_events'],
  ]) {
    const values = samples.map((text) => sumOf(text, name));
    const quarter = Math.floor(values.length / 4);
    const [first, last] = [values.slice(0, quarter), values.slice(-quarter)].map(median);
    report({
      work: `The same: ${what}, in the last quarter`,
      gantry: `${last}, and at most ${Math.max(...values)} ever`,
      against: `${first} in the first quarter`,
    });
  }
}

export async function benchmarkStore(): Promise<void> {
  const site = await startSite({ embeddedDatabase: true });
  const orthanc = await startOrthanc();
  const compare = async (work: string, senders: number, images: number) => {
    const rates = await inTurns(5, {
      gantry: () => store(gantryArchive(site), writeStudies(senders, images)),
      orthanc: () => store(orthanc, writeStudies(senders, images)),
    });
    reportBeside(work, '/s', rates.gantry, rates.orthanc);
    return rates.orthanc;
  };
  const rate = await compare('C-STORE, 512x512 CT, one storescu, until all are signed', 1, 600);
  await compare('The same, eight storescu', 8, 100);
  await orthanc.process.stop();
  await steadyIngest(site, Math.round(rate));
  await site.stop();
}
