import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DataSet, readDataSet, SopClass, Tag, TransferSyntax, writeDataSet } from '@gantry/dicom';
import { connect } from '@gantry/dimse';
import { afterAll, beforeAll, expect, test } from 'vitest';
import {
  freePort,
  gantry,
  startSite,
  type TestSite,
  temporaryDirectory,
  waitFor,
} from '../support/index.ts';

let site: TestSite;
beforeAll(async () => {
  const devices = { 'us-1': { aeTitle: 'US01', modalities: ['US'] } };
  site = await startSite({
    spec: { issuerOfPatientId: 'GENERAL', hl7: { mergeReversal: 'Swap' } },
    devices,
  });
});
afterAll(() => site?.stop());

const directory = temporaryDirectory();
function saved(name: string, content: string | Buffer): string {
  writeFileSync(join(directory, name), content);
  return join(directory, name);
}

let serial = 0;
const message = (type: string, ...segments: string[]) =>
  [`MSH|^~\\&|RIS|GENERAL|||20260301080000||${type}|M${++serial}|P|2.5`, ...segments, ''].join(
    '\r\n',
  );
const order = (control: string, patient: string) =>
  message('ORM^O01', patient, `ORC|${control}|O1`, `OBR|1|||X^Abdomen${'|'.repeat(20)}US`);
const send = (...files: string[]) => gantry(['hl7', 'send', '--data', site.data, ...files]);

/** The patients on the worklist of US01. */
async function worklist(): Promise<string[]> {
  const sopClass = SopClass.ModalityWorklistInformationModelFind;
  const syntax = TransferSyntax.ExplicitVRLittleEndian;
  const { host, port, aeTitle } = site.endpoints.worklist;
  const contexts = [{ abstractSyntax: sopClass, transferSyntaxes: [syntax] }];
  const association = await connect({
    host,
    port,
    calledAeTitle: aeTitle,
    callingAeTitle: 'US01',
    contexts,
  });
  const keys = {
    PatientID: '',
    PatientName: '',
    ScheduledProcedureStepSequence: [{ ScheduledStationAETitle: 'US01' }],
  };
  const patients = [];
  for await (const { data } of association.find(association.context(sopClass), {
    data: writeDataSet(DataSet.of(keys)),
  })) {
    const item = data && readDataSet(data, syntax);
    if (item) patients.push(`${item.string(Tag.PatientID)} ${item.string(Tag.PatientName)}`);
  }
  await association.release();
  return patients;
}
const listed = (...expected: string[]) =>
  waitFor(`the worklist to be [${expected}]`, async () => `${await worklist()}` === `${expected}`);
const search = async (query: string) =>
  (await site.json(`/fhir/r5/${query}`)).entry?.map(({ resource }) => resource) ?? [];

test('an order without a station reaches the devices of its modality, and follows a merge', async () => {
  const windowsFile = Buffer.from(`\ufeff${order('NW', 'PID|||OLD||TEST^ÅSA')}`, 'utf16le');
  expect(await send(saved('order.hl7', windowsFile))).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/ORM\^O01 M\d+ AA\n$/),
  });
  await listed('OLD TEST^ÅSA');

  await send(saved('merge.hl7', message('ADT^A40', 'PID|||NEW||TEST^BETA', 'MRG|OLD')));
  await listed('NEW TEST^BETA');
  const survivor = await waitFor(
    'the survivor',
    async () => (await search('Patient?identifier=NEW'))[0],
  );
  await waitFor(
    'the order to move',
    async () => (await search(`ServiceRequest?subject=Patient/${survivor.id}`)).length === 1,
  );
  await waitFor('the old record to retire', async () =>
    (await search('Patient?identifier=OLD&active=true')).every(({ id }) => id === survivor.id),
  );

  await send(saved('reversal.hl7', message('ADT^A40', 'PID|||OLD||TEST^ALPHA', 'MRG|NEW')));
  await listed('OLD TEST^ALPHA');
  await waitFor('the order to move back', async () => {
    const [{ subject }] = await search('ServiceRequest');
    const patient = await site.json(`/fhir/r5/${subject.reference}`);
    return patient.active && patient.identifier[0].value === 'OLD';
  });

  await send(saved('cancel.hl7', order('CA', 'PID|||NEW')));
  await listed();
  await waitFor(
    'the cancellation',
    async () => (await search('ServiceRequest?status=revoked')).length === 1,
  );
});

test('each kind of message has its effect in FHIR', async () => {
  const pid = 'PID|||ALL||TEST^GAMMA';
  const batch = [
    message('ADT^A01', pid, 'PV1||I'),
    message('ORM^O01', pid, 'ORC|NW|RX1', 'RXO|1^Ampicillin'),
    message('ORU^R01', pid, 'OBR|1||L1|K^Potassium', 'OBX|1|NM|K||4.1|mmol/L|||||F'),
    message('SIU^S12', 'SCH|A1||||||||30|min|^^^202603020900', pid),
    message('DFT^P03', pid, 'FT1|1|||20260301||CG|71045'),
    message('BAR^P01', pid),
    message('MFN^M02', 'MFI|STF', 'MFE|MAD|||D1', 'STF|D1||DOC^DANA'),
    message('MFN^M04', 'MFI|CDM', 'MFE|MAD|||71045', 'CDM|71045||Chest'),
    message('MFN^M08', 'MFI|OMA', 'MFE|MAD|||K', 'OM1|1|K^Potassium|NM'),
  ];
  const { code, stdout } = await send(
    saved('batch.hl7', `BHS|^~\\&|\r\n${batch.join('\r\n')}BTS|9\r\n`),
  );
  expect([code, stdout.match(/ AA$/gm)?.length]).toEqual([0, 9]);
  const types = `Encounter MedicationRequest DiagnosticReport Observation Appointment ChargeItem Account
    Practitioner ChargeItemDefinition ObservationDefinition`;
  for (const type of types.split(/\s+/))
    await waitFor(type, async () => (await search(type)).length === 1);
});

test('send exits with 1 and the reason for a refusal, a file that is not HL7, or a dead port', async () => {
  const bad = saved('bad.hl7', message('ADT^A08', 'PID|1'));
  expect(await send(bad)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('AE PID-3 is empty'),
  });
  expect(await send(saved('notes.txt', 'hello'))).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/notes.txt: Not HL7/),
  });
  const dead = await gantry(['hl7', 'send', '--port', `${await freePort()}`, bad]);
  expect(dead).toMatchObject({ code: 1, stderr: expect.stringContaining('ECONNREFUSED') });
});

test("explain shows each value's field, by the field map and the rules of --site", async () => {
  const file = saved('explain.hl7', order('NW', 'PID|||P1||B-1|TEST^DELTA'));
  const spec = {
    hl7: {
      senders: [
        {
          name: 'ris',
          application: 'RIS',
          fieldMap: { PatientName: 'PID-6' },
          rules: [{ action: 'Set', field: 'PID-3.4', value: 'WEST' }],
        },
      ],
    },
  };
  const manifest = {
    apiVersion: 'gantry.health/v1alpha1',
    kind: 'HospitalSite',
    metadata: { name: 'a' },
    spec,
  };
  const { code, stdout } = await gantry([
    'hl7',
    'explain',
    '--site',
    saved('site.yaml', JSON.stringify(manifest)),
    file,
  ]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/^ {2}PatientName +TEST\^DELTA +PID-6$/m);
  expect(stdout).toContain('Rule 1 (Set): PID-3 "P1" becomes "P1^^^WEST"');
  expect(stdout).toMatch(/^ {2}AccessionNumber +O1 +ORC-2$/m);
  expect(stdout).toMatch(/^ {2}StudyInstanceUID +2\.25\.\d+ +generated$/m);
});
