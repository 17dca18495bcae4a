import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Attributes, DataSet, keywordOf, readDicom, writeDicom } from '@gantry/dicom';
import {
  freePort,
  peer,
  runOk,
  start,
  startGantry,
  temporaryDirectory,
  waitForPort,
} from '../support/index.ts';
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

/** Each response's attributes that have a value, as sorted text. */
export async function answers(server, args, omit = []) {
  const { items } = await findscu(server, ...args);
  const lines = (item) =>
    [...item.walk()]
      .filter(
        ([{ kind, tag }, owner]) => kind === 'value' && owner.text(tag) && !omit.includes(tag),
      )
      .map(([{ tag }, owner]) => `${keywordOf(tag)}=${owner.text(tag)}`);
  return items.map((item) => lines(item).join(' ')).sort();
}

export async function startGantryWlmscpfs(root: string, ...options: string[]) {
  const port = await freePort();
  const server = startGantry([
    'wlmscpfs',
    '--host',
    '127.0.0.1',
    '-dfp',
    root,
    ...options,
    String(port),
  ]);
  await waitForPort(port);
  return { port, aeTitle: 'OFFIS', stop: server.stop };
}

/** DCMTK's wlmscpfs and Gantry's, on the same files and with the same options. */
export async function startFolderServers(root: string, ...options: string[]) {
  const port = await freePort();
  start(peer('wlmscpfs'), ['-s', '-dfp', root, ...options, String(port)], {
    env: { TCP_NODELAY: '1' },
  });
  const folder = await startGantryWlmscpfs(root, ...options);
  await waitForPort(port);
  return { dcmtk: { port, aeTitle: 'OFFIS' }, folder };
}
