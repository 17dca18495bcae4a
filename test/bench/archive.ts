import assert from 'node:assert/strict';
import { imagingStudyResourceId } from '@gantry/runtime';
import { peer, runOk, startSite, type TestSite, waitFor } from '../support/index.ts';
import { type Archive, callArguments, gantryArchive, settled, startOrthanc } from './contenders.ts';
import { inTurns, median, milliseconds, report, reportRatio, shown } from './measure.ts';
import { checkStored, type Study, store, writeStudies } from './studies.ts';

const IMAGES = 400;
const ROUNDS = 5;

/** Milliseconds from now until the study is all signed, and until FHIR has all of it. */
function catchUp(site: TestSite, { studyInstanceUid, images }: Study) {
  const signed = async () =>
    (await site.json(`/archive/v1/studies/${studyInstanceUid}`)).series[0].signed === images;
  const resource = `/fhir/r5/ImagingStudy/${imagingStudyResourceId(studyInstanceUid)}`;
  const inFhir = async () => (await site.json(resource)).numberOfInstances === images;
  return Promise.all([
    milliseconds(() => waitFor('the signatures', signed)),
    milliseconds(() => waitFor('the ImagingStudy', inFhir)),
  ]);
}

const reads: [string, number, (archive: Archive, study: Study) => Promise<number>][] = [
  [
    `Series metadata, ${IMAGES} instances`,
    8,
    async (archive, study) => {
      const path = `/studies/${study.studyInstanceUid}/series/${study.seriesInstanceUid}/metadata`;
      let body = new ArrayBuffer(0);
      const elapsed = await milliseconds(async () => {
        body = await (await archive.dicomWeb(path, 'application/dicom+json')).arrayBuffer();
      });
      const instances = JSON.parse(Buffer.from(body).toString());
      assert.equal(instances.filter((one) => one['00280010'].Value[0] === 512).length, IMAGES);
      return elapsed;
    },
  ],
  [
    'WADO-RS of that study',
    1,
    (archive, study) =>
      milliseconds(async () => {
        const accept = 'multipart/related; type="application/dicom"; transfer-syntax=*';
        const response = await archive.dicomWeb(`/studies/${study.studyInstanceUid}`, accept);
        let bytes = 0;
        for await (const chunk of response.body ?? []) bytes += chunk.length;
        assert.equal(Math.floor(bytes / IMAGES / 2 ** 19), 1);
      }),
  ],
  [
    'C-GET of that study',
    1,
    (archive, study) =>
      milliseconds(async () => {
        const { stderr } = await runOk(peer('getscu'), [
          ...['-v', '-S', '--ignore', '-k', 'QueryRetrieveLevel=STUDY'],
          ...[
            '-k',
            `StudyInstanceUID=${study.studyInstanceUid}`,
            ...callArguments(archive.storage),
          ],
        ]);
        assert.match(stderr, new RegExp(`Completed Suboperations *: ${IMAGES}\\b`));
      }),
  ],
];

export async function benchmarkArchive(): Promise<void> {
  const site = await startSite({ embeddedDatabase: true });
  const orthanc = await startOrthanc();
  const gantry = gantryArchive(site);
  const last = new Map<Archive, Study>();
  const delays: number[][] = [];

  const sending = (archive: Archive, senders: number, images: number) => async () => {
    const studies = writeStudies(senders, images);
    const rate = await store(archive, studies);
    if (archive === gantry) {
      const waits = await Promise.all(studies.map((study) => catchUp(site, study)));
      if (senders === 1) delays.push(...waits);
      await settled(site);
    }
    await checkStored(archive, studies);
    if (senders === 1) last.set(archive, studies[0]);
    return rate;
  };
  for (const [work, senders, images, target] of [
    ['C-STORE, 512x512 CT, one storescu', 1, IMAGES, 1.5],
    ['The same, eight storescu', 8, 100, 1.25],
  ] as const) {
    const rates = await inTurns(ROUNDS, {
      gantry: sending(gantry, senders, images),
      orthanc: sending(orthanc, senders, images),
    });
    const row = {
      work,
      gantry: shown(rates.gantry, '/s'),
      against: `Orthanc ${shown(rates.orthanc, '/s')}`,
    };
    reportRatio(row, rates.gantry / rates.orthanc, target);
  }
  for (const [index, what] of ['all signed', 'in FHIR'].entries()) {
    const delay = median(delays.map((waits) => waits[index]));
    report({ work: `From the last answer until the study is ${what}`, gantry: shown(delay, 'ms') });
  }

  for (const [work, target, read] of reads) {
    const times = await inTurns(ROUNDS, {
      gantry: () => read(gantry, last.get(gantry) as Study),
      orthanc: () => read(orthanc, last.get(orthanc) as Study),
    });
    const row = {
      work,
      gantry: shown(times.gantry, 'ms'),
      against: `Orthanc ${shown(times.orthanc, 'ms')}`,
    };
    reportRatio(row, times.orthanc / times.gantry, target);
  }
  await Promise.all([site.stop(), orthanc.process.stop()]);
}
