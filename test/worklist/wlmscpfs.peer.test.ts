import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { keywordOf, Tag } from '@gantry/dicom';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  freePort,
  gantry,
  peer,
  python,
  pythonPath,
  run,
  start,
  startGantry,
  startSite,
  type TestSite,
  temporaryDirectory,
  waitForPort,
} from '../support/index.ts';
import { convertExamples, findscu, save, worklistFolder, worklistItem } from './dcmtk-files.ts';

const root = temporaryDirectory();
const scratch = temporaryDirectory();
const pick = fc.constantFrom;
const servers = { dcmtk: { port: 0, aeTitle: 'OFFIS' }, folder: { port: 0, aeTitle: 'OFFIS' } };
let site: TestSite;

const generatedItems = fc.tuple(
  fc.record({
    PatientName: pick('TEST^ALPHA', 'TEST^BETA', 'TESTER^ALPHA'),
    AccessionNumber: pick('A1', 'A12', 'B1'),
    PatientBirthDate: pick('19700101', '19991231'),
    PatientSex: pick('F', 'M'),
  }),
  fc.record({
    Modality: pick('CT', 'MR'),
    ScheduledStationAETitle: pick('CT01', 'MR01', ['CT01', 'CT02']),
    ScheduledProcedureStepStartDate: pick('20200301', '20200302', '20200303'),
    ScheduledProcedureStepStartTime: pick('010000', '093000', '233000'),
    ScheduledPerformingPhysicianName: pick('TEST^DELTA', 'TEST^EPSILON'),
  }),
);

beforeAll(async () => {
  const folder = worklistFolder(root, 'OFFIS');
  await convertExamples('wlistdb/OFFIS', folder, '.wl');
  for (const [index, [item, step]] of fc.sample(generatedItems, 30).entries()) {
    save(join(folder, `${index}.wl`), worklistItem(index + 1, item, step));
  }
  for (const server of Object.values(servers)) server.port = await freePort();
  start(peer('wlmscpfs'), ['-s', '-dfp', root, String(servers.dcmtk.port)], {
    env: { TCP_NODELAY: '1' },
  });
  startGantry([
    'wlmscpfs',
    '--host',
    '127.0.0.1',
    '-dfp',
    root,
    '-rfp',
    scratch,
    '-rff',
    '#a-#p.dump',
    String(servers.folder.port),
  ]);
  site = await startSite();
  expect(await gantry(['worklist', 'import', '--data', site.data, root])).toMatchObject({
    code: 0,
    stdout: '40 imported, 0 left out.\n',
  });
  for (const { port } of Object.values(servers)) await waitForPort(port);
});
afterAll(() => site?.stop());

/** Each response's attributes that have a value, as sorted text. */
async function answers(server, args, omit = []) {
  const { items } = await findscu(server, ...args);
  const lines = (item) =>
    [...item.walk()]
      .filter(
        ([{ kind, tag }, owner]) => kind === 'value' && owner.text(tag) && !omit.includes(tag),
      )
      .map(([{ tag }, owner]) => `${keywordOf(tag)}=${owner.text(tag)}`);
  return items.map((item) => lines(item).join(' ')).sort();
}

/** Returns the number of matches. A site knows each step's status, which these files do not say. */
async function expectSameAnswers(...args: string[]) {
  const expected = await answers(servers.dcmtk, args);
  expect(await answers(servers.folder, args), args.join(' ')).toEqual(expected);
  const ofSite = await answers(site.endpoints.worklist, args, [Tag.ScheduledProcedureStepStatus]);
  expect(ofSite, args.join(' ')).toEqual(expected);
  return expected.length;
}

describe("gantry wlmscpfs and a site answer as DCMTK's wlmscpfs does", () => {
  test("on DCMTK's example queries", async () => {
    const counts = [];
    for (const query of await convertExamples('wlistqry', scratch, '.dcm')) {
      counts.push(await expectSameAnswers(query));
    }
    expect(counts).toHaveLength(13);
    expect(counts).toEqual(expect.arrayContaining([0, 40]));
    expect(counts.some((count) => count > 0 && count < 40)).toBe(true);
  });

  test('on generated queries', async () => {
    const step = (key) => `ScheduledProcedureStepSequence[0].${key}`;
    const maybe = (...keys) => fc.option(pick(...keys), { freq: 2 });
    const period = (dates, times) => [
      step(`ScheduledProcedureStepStartDate=${dates}`),
      step(`ScheduledProcedureStepStartTime=${times}`),
    ];
    const keys = fc.tuple(
      maybe(
        'PatientName=TEST^ALPHA',
        'PatientName=TEST*',
        'PatientName=*^?ETA',
        'PatientID=P7',
        'AccessionNumber=A1',
        'PatientBirthDate=19800101-',
        'PatientSex=F',
      ),
      maybe(
        ...[
          'Modality=CT',
          'ScheduledStationAETitle=CT02',
          'ScheduledPerformingPhysicianName=TEST^D*',
        ].map(step),
      ),
      maybe(
        period('20200302', ''),
        period('-20200302', ''),
        period('20200302-', ''),
        period('', '090000-120000'),
        period('', '093000'),
        period('20200301-20200302', '220000-060000'),
        period('20200301-20200303', '090000-100000'),
        period('20200302', '-093000'),
      ),
    );
    let matches = 0;
    for (const chosen of fc.sample(keys, 30)) {
      const all = ['StudyInstanceUID', ...chosen.flat().filter(Boolean)];
      matches += await expectSameAnswers(...all.flatMap((key) => ['-k', key]));
    }
    expect(matches).toBeGreaterThan(100);
  });

  test.each([
    ['PatientName=vivaldi*', 0, 3],
    ['PatientID=AV*', 0, 3],
    ['StudyInstanceUID=2.25.1\\2.25.2', 40, 2],
    ['ScheduledProcedureStepSequence[0].ScheduledStationName=STN456', 40, 1],
    ['ScheduledProcedureStepSequence[0].ScheduledProcedureStepStartTime=0800-0856', 0, 1],
    ['ScheduledProcedureStepSequence[0].ScheduledProcedureStepStartDate=20200303-20200301', 0, 0],
  ])(
    'but for %s, which PS3.4 C.2.2.2 lets Gantry match on: %i against %i',
    async (key, dcmtk, ours) => {
      const counts = [];
      for (const server of [servers.dcmtk, servers.folder, site.endpoints.worklist]) {
        counts.push((await findscu(server, '-k', key)).items.length);
      }
      expect(counts).toEqual([dcmtk, ours, ours]);
    },
  );
});

describe('gantry wlmscpfs', () => {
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
    const port = await freePort();
    const lenient = startGantry([
      'wlmscpfs',
      '--host',
      '127.0.0.1',
      '-dfr',
      '-dfp',
      root,
      String(port),
    ]);
    await waitForPort(port);
    expect(await ids({ port }, 'FAULTY')).toHaveLength(faults.length);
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
});

test('gantry worklist import names what it leaves out, removes the rest, and makes no duplicates', async () => {
  const folder = temporaryDirectory();
  save(join(folder, 'again.wl'), worklistItem(1));
  save(join(folder, 'nameless.wl'), worklistItem(300, { PatientID: '' }));
  const env = { GANTRY_TOKEN: site.endpoints.token };
  const result = await gantry(
    ['worklist', 'import', '--url', site.endpoints.http, '--incomplete', '--remove', folder],
    { env },
  );
  expect(result).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/nameless.wl: .*PatientID/),
  });
  expect(readdirSync(folder)).toEqual(['nameless.wl']);
  expect((await findscu(site.endpoints.worklist, '-k', 'PatientID=P1')).items).toHaveLength(1);
});

test('pynetdicom starts and completes an imported step, in implicit VR', async () => {
  const script = `
import sys
from pydicom import Dataset
from pynetdicom import AE
from pynetdicom.sop_class import ModalityPerformedProcedureStep as MPPS
ae = AE("CT01")
ae.add_requested_context(MPPS, "1.2.840.10008.1.2")
association = ae.associate("127.0.0.1", int(sys.argv[1]), ae_title="GANTRY_MWL")
step, begun, ended = Dataset(), Dataset(), Dataset()
step.StudyInstanceUID = "2.25.30"
begun.update(dict(ScheduledStepAttributesSequence=[step], PatientID="P30", Modality="CT",
    PerformedProcedureStepID="1", PerformedStationAETitle="CT01", PerformedProcedureStepStatus="IN PROGRESS",
    PerformedProcedureStepStartDate="20200301", PerformedProcedureStepStartTime="1005"))
ended.PerformedProcedureStepStatus = "COMPLETED"
for send, data in [(association.send_n_create, begun)] * 2 + [(association.send_n_set, ended)] * 2:
    status = send(data, MPPS, "2.25.99")[0]
    print(f"{status.Status:04X}", status.get("ErrorID", "-"))
association.release()`;
  expect(await python(script, [String(site.endpoints.worklist.port)])).toBe(
    `0000 -\n0111 -\n0000 -\n0110 ${0xa710}\n`,
  );
  expect((await findscu(site.endpoints.worklist, '-k', 'PatientID=P30')).items).toEqual([]);
});
