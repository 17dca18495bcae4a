import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateUid, readDicom, TransferSyntax, writeDicom } from '@gantry/dicom';
import { patientAttributes, syntheticExam } from '../../cli/src/demo/synthetic.ts';
import { peer, pydicomData, runOk, temporaryDirectory } from '../support/index.ts';
import { type Archive, callArguments } from './contenders.ts';
import { milliseconds } from './measure.ts';

// A real scanner's header, with its private elements, around 512 x 512 pixels.
const template = readDicom(readFileSync(join(await pydicomData(), 'test_files', 'CT_small.dcm')));
const PixelData = randomBytes(512 * 512 * 2);

export type Study = ReturnType<typeof writeStudy>;

/** One series in a folder, for a new patient and with new UIDs. */
export function writeStudy(images: number) {
  const exam = syntheticExam();
  const directory = temporaryDirectory();
  for (let number = 1; number <= images; number++) {
    const dataSet = template.dataSet.clone().assign({
      ...{ ...patientAttributes(exam), Rows: 512, Columns: 512, PixelData },
      AccessionNumber: exam.accessionNumber,
      StudyInstanceUID: exam.studyInstanceUid,
      SeriesInstanceUID: exam.seriesInstanceUid,
      SOPInstanceUID: generateUid(),
      InstanceNumber: number,
    });
    const file = writeDicom({ dataSet, transferSyntax: TransferSyntax.ExplicitVRLittleEndian });
    writeFileSync(join(directory, `${number}.dcm`), file);
  }
  return { ...exam, directory, images };
}

/** Sends each study with a storescu of its own, all at once. Returns images a second. */
export async function store(
  archive: Archive,
  studies: readonly Study[],
  portOf = (_index: number) => archive.storage.port,
): Promise<number> {
  // The new files must not reach the disk at the contender's expense.
  await runOk('sync', []);
  const send = ({ directory }: Study, index: number) => {
    const target = callArguments({ ...archive.storage, port: portOf(index) });
    return runOk(peer('storescu'), ['+sd', ...target, directory]);
  };
  const elapsed = await milliseconds(() => Promise.all(studies.map(send)));
  for (const { directory } of studies) rmSync(directory, { recursive: true });
  return (studies.reduce((sum, study) => sum + study.images, 0) / elapsed) * 1000;
}

export async function checkStored(archive: Archive, studies: readonly Study[]): Promise<void> {
  for (const { studyInstanceUid, images } of studies) {
    const path = `/studies?StudyInstanceUID=${studyInstanceUid}`;
    const [found] = await (await archive.dicomWeb(path, 'application/dicom+json')).json();
    assert.equal(Number(found['00201208'].Value[0]), images);
  }
}

export const writeStudies = (count: number, images: number) =>
  Array.from({ length: count }, () => writeStudy(images));
