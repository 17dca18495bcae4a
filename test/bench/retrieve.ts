import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { peer, runOk, startSite, temporaryDirectory } from '../support/index.ts';
import { type Archive, callArguments, gantryArchive, startOrthanc } from './contenders.ts';
import { inTurns, milliseconds, percentile, reportBeside } from './measure.ts';
import { type Study, send, store, writeStudies, writeStudy } from './studies.ts';

const IMAGES = 400;
const JSON_TYPE = 'application/dicom+json';

const answer = join(temporaryDirectory(), 'answer.json');

const seriesPath = ({ studyInstanceUid, seriesInstanceUid }: Study) =>
  `/studies/${studyInstanceUid}/series/${seriesInstanceUid}`;

export const reads: Record<string, (archive: Archive, study: Study) => Promise<number>> = {
  [`Series metadata, ${IMAGES} instances`]: async (archive, study) => {
    const { ms } = await archive.download(`${seriesPath(study)}/metadata`, JSON_TYPE, answer);
    const instances = JSON.parse(readFileSync(answer, 'utf8'));
    assert.equal(instances.filter((one) => one['00280010'].Value[0] === 512).length, IMAGES);
    return ms;
  },
  'WADO-RS of that series': async (archive, study) => {
    const accept = 'multipart/related; type="application/dicom"; transfer-syntax=*';
    const { ms, bytes } = await archive.download(seriesPath(study), accept, '/dev/null');
    assert.equal(Math.floor(bytes / IMAGES / 2 ** 19), 1);
    return ms;
  },
  'C-GET of it': (archive, study) =>
    milliseconds(async () => {
      const keys = ['QueryRetrieveLevel=STUDY', `StudyInstanceUID=${study.studyInstanceUid}`];
      const { stderr } = await runOk(peer('getscu'), [
        ...['-v', '-S', '--ignore', ...keys.flatMap((key) => ['-k', key])],
        ...callArguments(archive.storage),
      ]);
      assert.match(stderr, new RegExp(`Completed Suboperations *: ${IMAGES}\\b`));
    }),
};

/** What a viewer asks for before it can draw. */
async function firstImage(archive: Archive, study: Study): Promise<void> {
  const json = async (path: string) => (await archive.dicomWeb(path, JSON_TYPE)).json();
  assert.equal((await json(`/studies?PatientID=${study.patientId}`)).length, 1);
  const [first] = await json(`${seriesPath(study)}/metadata`);
  const frame = await archive.dicomWeb(
    `${seriesPath(study)}/instances/${first['00080018'].Value[0]}/frames/1`,
    'multipart/related; type="application/octet-stream"; transfer-syntax=*',
  );
  assert.ok((await frame.arrayBuffer()).byteLength > 2 ** 19);
}

async function firstImageUnderLoad(archive: Archive): Promise<number> {
  const study = writeStudy(100);
  await store(archive, [study]);
  const times: number[] = [];
  let viewing = true;
  const senders = writeStudies(8, 100).map(async (first) => {
    for (let next = first; viewing; next = writeStudy(100)) await send(archive, next);
  });
  for (let count = 0; count < 40; count++) {
    await sleep(100);
    times.push(await milliseconds(() => firstImage(archive, study)));
  }
  viewing = false;
  await Promise.all(senders);
  await archive.settled?.();
  return percentile(times, 0.95);
}

export async function benchmarkRetrieve(): Promise<void> {
  const site = await startSite({ embeddedDatabase: true });
  const [gantry, orthanc] = [gantryArchive(site), await startOrthanc()];
  const study = writeStudy(IMAGES);
  for (const archive of [gantry, orthanc]) await store(archive, [study]);
  for (const [work, read] of Object.entries(reads)) {
    const times = await inTurns(7, {
      gantry: () => read(gantry, study),
      orthanc: () => read(orthanc, study),
    });
    reportBeside(work, 'ms', times.gantry, times.orthanc);
  }
  reportBeside(
    "A viewer's first image while eight storescu send, p95",
    'ms',
    await firstImageUnderLoad(gantry),
    await firstImageUnderLoad(orthanc),
  );
  await Promise.all([site.stop(), orthanc.process.stop()]);
}
