import assert from 'node:assert/strict';
import { randomBytes, randomInt } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readDicom, TransferSyntax, writeDicom } from '@gantry/dicom';
import { patientAttributes, syntheticExam } from '../../cli/src/demo/synthetic.ts';
import { peer, pydicomData, runOk, temporaryDirectory } from '../support/index.ts';
import { type Archive, callArguments } from './contenders.ts';
import { milliseconds } from './measure.ts';

// A real scanner's header, with its private elements, around 512 x 512 pixels.
const template = readDicom(readFileSync(join(await pydicomData(), 'test_files', 'CT_small.dcm')));
const PixelData = randomBytes(512 * 512 * 2);

/** All are of one length, so that a folder can take another study by a change of its headers alone. */
const newUid = () => `2.25.${[1, 2, 3].map(() => randomInt(1e12, 2e12)).join('')}`;
const [UID_SLOT, NUMBER_SLOT] = [newUid(), '987654'];
const sent: { directory: string; images: number }[] = [];

export type Study = ReturnType<typeof writeStudy>;

/** One series in a folder, for a new patient and with new UIDs. */
export function writeStudy(images: number) {
  const exam = syntheticExam({
    studyInstanceUid: newUid(),
    seriesInstanceUid: newUid(),
  });
  const dataSet = template.dataSet.clone().assign({
    ...{ ...patientAttributes(exam), Rows: 512, Columns: 512, PixelData },
    AccessionNumber: exam.accessionNumber,
    StudyInstanceUID: exam.studyInstanceUid,
    SeriesInstanceUID: exam.seriesInstanceUid,
    SOPInstanceUID: UID_SLOT,
    InstanceNumber: NUMBER_SLOT,
  });
  const file = writeDicom({ dataSet, transferSyntax: TransferSyntax.ExplicitVRLittleEndian });
  const header = file.toString('latin1', 0, file.indexOf(PixelData));
  const free = sent.findIndex((folder) => folder.images === images);
  const directory = free < 0 ? temporaryDirectory() : sent.splice(free, 1)[0].directory;
  for (let number = 1; number <= images; number++) {
    const own = header
      .replaceAll(UID_SLOT, newUid())
      .replace(`IS\x06\0${NUMBER_SLOT}`, `IS\x06\0${String(number).padEnd(6)}`);
    file.write(own, 'latin1');
    const path = join(directory, `${number}.dcm`);
    if (free < 0) writeFileSync(path, file);
    else writeFileSync(path, file.subarray(0, own.length), { flag: 'r+' });
  }
  return { ...exam, directory, images };
}

export const writeStudies = (count: number, images: number) =>
  Array.from({ length: count }, () => writeStudy(images));

export async function send(archive: Archive, study: Study, port = archive.storage.port) {
  const target = callArguments({ ...archive.storage, port });
  await runOk(peer('storescu'), ['+sd', ...target, study.directory]);
  if (!sent.includes(study)) sent.push(study);
}

/**
 * Sends each study with a storescu of its own, all at once. Returns images a second, with the clock
 * running until the archive has signed them all, if it signs.
 */
export async function store(
  archive: Archive,
  studies: readonly Study[],
  portOf = (_index: number) => archive.storage.port,
): Promise<number> {
  // The new files must not reach the disk at the contender's expense.
  await runOk('sync', []);
  const elapsed = await milliseconds(async () => {
    await Promise.all(studies.map((study, index) => send(archive, study, portOf(index))));
    for (const study of studies) await archive.signed?.(study);
  });
  await archive.settled?.();
  for (const { studyInstanceUid, images } of studies) {
    const path = `/studies?StudyInstanceUID=${studyInstanceUid}`;
    const [found] = await (await archive.dicomWeb(path, 'application/dicom+json')).json();
    assert.equal(Number(found['00201208'].Value[0]), images);
  }
  return (studies.reduce((sum, study) => sum + study.images, 0) / elapsed) * 1000;
}
