import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DataSet, SopClass, TransferSyntax, writeDicom } from '@gantry/dicom';
import { MllpClient } from '@gantry/hl7';
import {
  orderMessage,
  patientAttributes,
  type SyntheticExam,
  syntheticExam,
} from '../../cli/src/demo/synthetic.ts';
import {
  freePort,
  peer,
  run,
  startSite,
  type TestSite,
  temporaryDirectory,
} from '../support/index.ts';
import {
  callArguments,
  type DicomPort,
  settled,
  startOrthanc,
  startWlmscpfs,
} from './contenders.ts';
import { multiply, shifted, suffixed } from './copies.ts';
import { inTurns, milliseconds, report, reportBeside, reportGrowth, shown } from './measure.ts';

const MATCHES = 50;
const today = new Date().toISOString().slice(0, 10).replaceAll('-', '');

/** Each station has 50 steps. */
const examNumbered = (index: number) =>
  syntheticExam({
    stationAeTitle: `CT${Math.floor(index / MATCHES)}`,
    accessionNumber: `A${index}`,
    patientId: `P${index}`,
  });

function worklistFile(exam: SyntheticExam): Buffer {
  const dataSet = DataSet.of({
    ...patientAttributes(exam),
    SOPClassUID: SopClass.ModalityWorklistInformationModelFind,
    SOPInstanceUID: exam.seriesInstanceUid,
    AccessionNumber: exam.accessionNumber,
    StudyInstanceUID: exam.studyInstanceUid,
    RequestedProcedureID: exam.accessionNumber,
    RequestedProcedureDescription: 'CT water phantom',
    ScheduledProcedureStepSequence: [
      {
        Modality: 'CT',
        ScheduledStationAETitle: exam.stationAeTitle,
        ScheduledProcedureStepStartDate: today,
        ScheduledProcedureStepStartTime: '120000',
        ScheduledProcedureStepDescription: 'CT water phantom',
        ScheduledProcedureStepID: exam.accessionNumber,
      },
    ],
  });
  return writeDicom({ dataSet, transferSyntax: TransferSyntax.ExplicitVRLittleEndian });
}

async function order(site: TestSite, count: number): Promise<void> {
  let next = 0;
  const sender = async () => {
    const client = new MllpClient(site.endpoints.hl7);
    while (next < count)
      assert.ok((await client.send(orderMessage(examNumbered(next++)))).accepted);
    client.close();
  };
  await Promise.all([sender(), sender(), sender(), sender()]);
  await settled(site);
}

function query(target: DicomPort, matches = MATCHES) {
  const step = 'ScheduledProcedureStepSequence[0]';
  const keys = [
    ...['PatientName', 'PatientID', 'AccessionNumber', 'StudyInstanceUID', `${step}.Modality=CT`],
    `${step}.ScheduledStationAETitle=CT77`,
    `${step}.ScheduledProcedureStepStartDate=${today}`,
  ].flatMap((key) => ['-k', key]);
  return () =>
    milliseconds(async () => {
      const { stderr } = await run(peer('findscu'), ['-W', ...keys, ...callArguments(target)]);
      assert.equal(stderr.match(/\[CT77 ?\]/g)?.length ?? 0, matches);
    });
}

export async function benchmarkWorklist(): Promise<void> {
  const folder = join(temporaryDirectory(), 'WORKLIST');
  mkdirSync(folder);
  writeFileSync(join(folder, 'lockfile'), '');
  for (let index = 0; index < 10_000; index++) {
    writeFileSync(join(folder, `${index}.wl`), worklistFile(examNumbered(index)));
  }
  const site = await startSite({ embeddedDatabase: true });
  const orthanc = await startOrthanc(folder);
  const dcmtk = await startWlmscpfs(join(folder, '..'), 'WORKLIST');
  await order(site, 10_000);

  const closed = { ...dcmtk.worklist, port: await freePort() };
  const gantry = query(site.endpoints.worklist);
  const times = await inTurns(11, {
    gantry,
    orthanc: query(orthanc.storage),
    wlmscpfs: query(dcmtk.worklist),
    nothing: query(closed, 0),
  });
  const [name, fastest] =
    times.orthanc < times.wlmscpfs ? ['Orthanc', times.orthanc] : ['wlmscpfs', times.wlmscpfs];
  const work = 'Worklist, 50 matches among 10,000, whole findscu process';
  reportBeside(work, 'ms', times.gantry, fastest, name);
  const floor = times.nothing;
  report({ work: 'The same findscu, when its port refuses it', gantry: shown(floor, 'ms') });
  await Promise.all([orthanc.process.stop(), dcmtk.process.stop()]);

  // Alone, both times: the peers leave the caches cold.
  const small = await inTurns(31, { gantry });
  const database = site.database('mwl-scp');
  await multiply(database, 'orders', 10, { id: suffixed });
  const texts = ['order_id', 'study_uid', 'accession', 'step_id', 'procedure_id', 'patient_id'];
  await multiply(database, 'steps', 10, {
    ...Object.fromEntries(texts.map((column) => [column, suffixed])),
    id: shifted,
    stations: () => `ARRAY[${suffixed('stations[1]')}]`,
  });
  const large = await inTurns(31, { gantry });
  reportGrowth('The same among 100,000', large.gantry, small.gantry);
  await site.stop();
}
