import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Attributes, DataSet, readDicom, writeDicom } from '@gantry/dicom';
import { peer, runOk, temporaryDirectory } from '../support/index.ts';
import { EXPLICIT } from './support.ts';

const EXAMPLES = '/usr/share/doc/dcmtk/examples';

/** Converts a folder of DCMTK's example dumps, and returns the new files. */
export async function convertExamples(folder: string, target: string, extension: string) {
  const paths = [];
  for (const name of readdirSync(join(EXAMPLES, folder)).filter((it) => it.endsWith('.dump'))) {
    paths.push(join(target, name.replace('.dump', extension)));
    await runOk(peer('dump2dcm'), ['-g', join(EXAMPLES, folder, name), paths.at(-1)]);
  }
  return paths;
}

export function worklistFolder(root: string, aeTitle: string) {
  mkdirSync(join(root, aeTitle));
  writeFileSync(join(root, aeTitle, 'lockfile'), '');
  return join(root, aeTitle);
}

export function save(path: string, attributes: Attributes) {
  writeFileSync(path, writeDicom({ dataSet: DataSet.of(attributes), transferSyntax: EXPLICIT }));
  return path;
}

export function worklistItem(
  number: number,
  item: Attributes = {},
  step: Attributes = {},
): Attributes {
  return {
    PatientName: 'TEST^ALPHA',
    PatientID: `P${number}`,
    StudyInstanceUID: `2.25.${number}`,
    RequestedProcedureID: `R${number}`,
    RequestedProcedureDescription: 'Head',
    ScheduledProcedureStepSequence: [
      {
        Modality: 'CT',
        ScheduledStationAETitle: 'CT01',
        ScheduledProcedureStepStartDate: '20200301',
        ScheduledProcedureStepStartTime: '100000',
        ScheduledProcedureStepID: `S${number}`,
        ScheduledProcedureStepDescription: 'Head',
        ...step,
      },
    ],
    ...item,
  };
}

/** What DCMTK's findscu receives. */
export async function findscu(
  { port, aeTitle }: { port: number; aeTitle: string },
  ...args: string[]
) {
  const directory = temporaryDirectory();
  const address = ['-aec', aeTitle, '127.0.0.1', String(port)];
  const options = { env: { TCP_NODELAY: '1' } };
  const { stderr } = await runOk(
    peer('findscu'),
    ['-v', '-X', '-od', directory, ...address, ...args],
    options,
  );
  const items = readdirSync(directory).map(
    (name) => readDicom(readFileSync(join(directory, name))).dataSet,
  );
  return { items, log: stderr };
}
