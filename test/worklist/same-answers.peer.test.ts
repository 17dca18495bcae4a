import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Tag } from '@gantry/dicom';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { gantry, python, startSite, type TestSite, temporaryDirectory } from '../support/index.ts';
import {
  answers,
  convertExamples,
  findscu,
  save,
  startFolderServers,
  worklistFolder,
  worklistItem,
} from './dcmtk-files.ts';

const root = temporaryDirectory();
const scratch = temporaryDirectory();
const pick = fc.constantFrom;
let servers: Awaited<ReturnType<typeof startFolderServers>>;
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
  servers = await startFolderServers(root);
  site = await startSite();
  expect(await gantry(['worklist', 'import', '--data', site.data, root])).toMatchObject({
    code: 0,
    stdout: '40 imported, 0 left out.\n',
  });
});
afterAll(() => site?.stop());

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
