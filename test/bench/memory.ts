import { setTimeout as sleep } from 'node:timers/promises';
import { MllpClient } from '@gantry/hl7';
import { Scanner } from '../../cli/src/demo/scanner.ts';
import { ctImage, orderMessage, syntheticExam } from '../../cli/src/demo/synthetic.ts';
import { startSite, type TestSite } from '../support/index.ts';
import { gantryArchive } from './contenders.ts';
import { median, report, residentMiB, shown } from './measure.ts';
import { store, writeStudies } from './studies.ts';

const SOAK_MINUTES = 10;

/** Small images, so that ten minutes of them fit any disk. */
async function playExams(site: TestSite, until: number): Promise<number> {
  const client = new MllpClient(site.endpoints.hl7);
  let exams = 0;
  for (; Date.now() < until; exams++) {
    const exam = syntheticExam();
    const scanner = new Scanner(site.endpoints, exam);
    const images = Array.from({ length: 20 }, (_, index) => ctImage(exam, index + 1, 128));
    await client.send(orderMessage(exam));
    await scanner.findOrder();
    await scanner.startStep();
    await scanner.send(images);
    await scanner.completeStep(images);
    const study = `/dicomweb/studies/${exam.studyInstanceUid}`;
    await site.json(`${study}/metadata`);
    await (await site.fetch(study)).arrayBuffer();
    await site.json(`/fhir/r5/Patient?identifier=${exam.patientId}`);
  }
  client.close();
  return exams;
}

export async function benchmarkMemory(): Promise<void> {
  const site = await startSite({ embeddedDatabase: true });
  const resident = () => residentMiB(site.process.child.pid);
  await sleep(5_000);
  const idle = resident();
  const work = 'Memory of `gantry up` without PostgreSQL';
  report({
    work: `${work}, idle`,
    gantry: shown(idle, 'MiB'),
    target: 'under 300 MiB',
    met: idle < 300,
  });

  let samples: number[] = [];
  const sampling = setInterval(() => samples.push(resident()), 250);
  for (let round = 0; round < 2; round++) await store(gantryArchive(site), writeStudies(8, 100));
  const burst = Math.max(...samples);
  samples = [];
  const until = Date.now() + SOAK_MINUTES * 60_000;
  const [first, second] = await Promise.all([playExams(site, until), playExams(site, until)]);
  clearInterval(sampling);

  const peak = Math.max(burst, ...samples);
  report({
    work: 'The same, peak under load',
    gantry: shown(peak, 'MiB'),
    target: 'under 600 MiB',
    met: peak < 600,
  });
  const fifth = Math.floor(samples.length / 5);
  const [early, late] = [median(samples.slice(fifth, 2 * fifth)), median(samples.slice(-fifth))];
  report({
    work: `The same, last fifth of a ${SOAK_MINUTES}-minute soak of ${first + second} exams`,
    gantry: shown(late, 'MiB'),
    against: `${shown(early, 'MiB')} in the second fifth`,
    ratio: late / early,
    target: 'at most 1.1x',
    met: late / early <= 1.1,
  });
  await site.stop();
}
