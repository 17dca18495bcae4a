import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MllpClient } from '@gantry/hl7';
import { Scanner } from '../../cli/src/demo/scanner.ts';
import { ctImage, orderMessage, syntheticExam } from '../../cli/src/demo/synthetic.ts';
import { runOk, startSite, type TestSite } from '../support/index.ts';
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

/** Of a process, with its children that have ended. */
function cpuSeconds(pid: number | string | undefined): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return fields.slice(11, 15).reduce((sum, ticks) => sum + Number(ticks), 0) / 100;
}

async function reportIdleCpu(site: TestSite): Promise<void> {
  const [server] = readFileSync(
    join(site.data, 'postgres', 'data', 'postmaster.pid'),
    'utf8',
  ).split('\n');
  const postgres = async () => {
    const { stdout } = await runOk('pgrep', ['-P', server]);
    return [server, ...stdout.trim().split('\n')].reduce((sum, pid) => sum + cpuSeconds(pid), 0);
  };
  const used = async () => [cpuSeconds(site.process.child.pid), await postgres()];
  await sleep(90_000);
  const before = await used();
  await sleep(60_000);
  const [own, database] = (await used()).map((seconds, at) => ((seconds - before[at]) / 60) * 100);
  report({
    work: 'Its CPU when idle',
    gantry: `${own.toFixed(2)}% of a core`,
    against: `and PostgreSQL's ${database.toFixed(2)}%`,
  });
}

export async function benchmarkMemory(): Promise<void> {
  const site = await startSite({ embeddedDatabase: true });
  const resident = () => residentMiB(site.process.child.pid);
  const work = 'Memory of `gantry up` without PostgreSQL';
  await sleep(5_000);
  report({ work: `${work}, just started`, gantry: shown(resident(), 'MiB') });
  await reportIdleCpu(site);

  let samples: number[] = [];
  const sampling = setInterval(() => samples.push(resident()), 250);
  for (let round = 0; round < 2; round++) await store(gantryArchive(site), writeStudies(8, 100));
  const burst = Math.max(...samples);
  samples = [];
  const until = Date.now() + SOAK_MINUTES * 60_000;
  const [first, second] = await Promise.all([playExams(site, until), playExams(site, until)]);
  clearInterval(sampling);

  const peak = Math.max(burst, ...samples);
  report({ work: 'Its peak memory under load', gantry: shown(peak, 'MiB') });
  const fifth = Math.floor(samples.length / 5);
  const [early, late] = [median(samples.slice(fifth, 2 * fifth)), median(samples.slice(-fifth))];
  report({
    work: `The same, last fifth of a ${SOAK_MINUTES}-minute soak of ${first + second} exams`,
    gantry: shown(late, 'MiB'),
    against: `${shown(early, 'MiB')} in the second fifth`,
    ratio: late / early,
  });
  await site.stop();
}
