import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Tag } from '@gantry/dicom';
import { expect, test } from 'vitest';
import { peer, pythonPath, run, start, temporaryDirectory } from '../support/index.ts';
import {
  answers,
  findscu,
  save,
  startFolderServers,
  startGantryWlmscpfs,
  worklistFolder,
  worklistItem,
} from './dcmtk-files.ts';

const root = temporaryDirectory();
const scratch = temporaryDirectory();
const item = worklistItem(1, { SpecificCharacterSet: 'ISO_IR 144', PatientName: 'ТЕСТ' });
save(join(worklistFolder(root, 'OFFIS'), 'a.wl'), item);
const servers = await startFolderServers(root, '-rfp', scratch, '-rff', '#a-#p.dump');
const ids = async (server, aeTitle) => answers({ ...server, aeTitle }, ['-k', 'PatientID']);
const faulty = worklistFolder(root, 'FAULTY');

test('skips the incomplete files that DCMTK skips, unless it is told not to', async () => {
  const code = [{ CodeValue: '1', CodingSchemeDesignator: 'L' }];
  const faults = [
    [{}],
    [{ RequestedProcedureDescription: undefined, RequestedProcedureCodeSequence: code }],
    [{ ReferencedStudySequence: [] }],
    [{ PatientName: '' }],
    [{ RequestedProcedureID: undefined }],
    [{ RequestedProcedureDescription: undefined }],
    [{ RequestedProcedureDescription: '', RequestedProcedureCodeSequence: code }],
    [{ RequestedProcedureCodeSequence: [] }],
    [{ RequestedProcedureCodeSequence: [{ CodeValue: '1' }] }],
    [{ ReferencedStudySequence: [{ ReferencedSOPClassUID: '1.2' }] }],
    [{ ScheduledProcedureStepSequence: [] }],
    [{}, { ScheduledStationAETitle: '' }],
  ];
  for (const [index, fault] of faults.entries())
    save(join(faulty, `${index}.wl`), worklistItem(100 + index, ...fault));
  writeFileSync(join(faulty, 'text.wl'), 'not DICOM');
  expect(await ids(servers.folder, 'FAULTY')).toEqual(await ids(servers.dcmtk, 'FAULTY'));
  const lenient = await startGantryWlmscpfs(root, '-dfr');
  expect(await ids(lenient, 'FAULTY')).toHaveLength(faults.length);
  expect(await lenient.stop()).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('text.wl'),
  });
});

test("waits for a writer's lock, and sees what was written under it", async () => {
  const folder = worklistFolder(root, 'LOCKED');
  const file = save(join(folder, 'a.wl'), worklistItem(200));
  expect(await ids(servers.folder, 'LOCKED')).toEqual(['PatientID=P200']);
  const holder =
    'import fcntl,sys,time; f=open(sys.argv[1],"r+"); fcntl.lockf(f,fcntl.LOCK_EX); print("held",flush=True); time.sleep(60)';
  const writer = start(pythonPath, ['-c', holder, join(folder, 'lockfile')]);
  await writer.until('the lock', () => writer.output().includes('held'));
  const asked = findscu(
    { ...servers.folder, aeTitle: 'LOCKED' },
    '-aet',
    'WAITER',
    '-k',
    'PatientID',
  );
  await writer.until('the query', () => existsSync(join(scratch, 'WAITER-.dump')));
  save(file, worklistItem(201));
  await writer.stop();
  expect((await asked).items.map((item) => item.text(Tag.PatientID))).toEqual(['P201']);
});

test('declares the character set of text beyond ASCII, which DCMTK does not by default', async () => {
  const item = worklistItem(250, { SpecificCharacterSet: 'ISO_IR 100', PatientName: 'TËST' });
  save(join(worklistFolder(root, 'LATIN'), 'a.wl'), item);
  const declared = [];
  for (const { port } of Object.values(servers)) {
    const { items } = await findscu({ port, aeTitle: 'LATIN' }, '-k', 'PatientName');
    declared.push(items[0].text(Tag.SpecificCharacterSet));
  }
  expect(declared).toEqual([undefined, 'ISO_IR 100']);
});

test('refuses as DCMTK does without a lock file, and for a title that is no folder', async () => {
  rmSync(join(worklistFolder(root, 'UNLOCKED'), 'lockfile'));
  for (const { port } of Object.values(servers)) {
    expect((await findscu({ port, aeTitle: 'UNLOCKED' }, '-k', 'PatientID')).log).toContain(
      'Refused: OutOfResources',
    );
    const { stderr } = await run(peer('echoscu'), ['-aec', 'NOWHERE', '127.0.0.1', String(port)]);
    expect(stderr).toContain('Called AE Title Not Recognized');
  }
});

test("keeps a peer's AE titles and keys from leading out of its directories", async () => {
  const { stderr } = await run(peer('echoscu'), [
    '-aec',
    '..',
    '127.0.0.1',
    String(servers.folder.port),
  ]);
  expect(stderr).toContain('Called AE Title Not Recognized');
  await findscu(servers.folder, '-k', 'PatientID=../x');
  expect(readFileSync(join(scratch, 'FINDSCU-___x.dump'), 'utf8')).toContain('[../x]');
});

test.each([
  ['-csk +xi', 'PatientName'],
  ['-cs1 +xb', 'PatientID'],
  ['--no-fail', 'PatientBirthDate=never'],
])('with %s, answers as DCMTK does for %s', async (options, key) => {
  const { dcmtk, folder } = await startFolderServers(root, ...options.split(' '));
  const outcome = async (server) => {
    const { items, log } = await findscu(server, '-xd', '+sr', '-k', key);
    const elements = items.map((one) =>
      one.elements.map(({ tag }) => [tag, one.text(tag), one.items(tag).length]),
    );
    return [elements, log.match(/Used TransferSyntax.*|Final Find.*/g)];
  };
  expect(await outcome(folder)).toEqual(await outcome(dcmtk));
  await folder.stop();
});

test('answers deflated, leaves sequences empty with -nse, and obeys --refuse', async () => {
  const deflating = await startGantryWlmscpfs(root, '+xd', '+cl', '9', '-nse');
  const { items, log } = await findscu(
    deflating,
    '-xd',
    '+sr',
    '-k',
    'PatientID',
    '-k',
    '0040,0100',
  );
  expect(items[0].items(Tag.ScheduledProcedureStepSequence)).toEqual([]);
  expect(items.map((one) => one.text(Tag.PatientID))).toEqual(['P1']);
  expect(log).toContain('Deflated');
  const refusing = await startGantryWlmscpfs(root, '--refuse');
  await expect(findscu(refusing, '-k', 'PatientID')).rejects.toThrow('Association Rejected');
});
