import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Tag, TransferSyntax, writeDicom } from '@gantry/dicom';
import { expect } from 'vitest';
import { ctImage, orderMessage, type SyntheticExam } from '../../cli/src/demo/synthetic.ts';
import {
  peer,
  pythonPath,
  run,
  runOk,
  type SiteClient,
  temporaryDirectory,
  waitFor,
} from '../support/index.ts';

export const RIS_SPAN_ID = 'b7ad6b7169203331';

async function modality(...call: unknown[]) {
  const script = join(import.meta.dirname, 'modality.py');
  return JSON.parse((await runOk(pythonPath, [script, JSON.stringify(call)])).stdout);
}

/** One exam, with other people's programs at every port. Returns its ImagingStudy. */
export async function playExamWithPeers(site: SiteClient, exam: SyntheticExam, slices = 3) {
  const { hl7, worklist, storage, signerCa } = site.endpoints;
  const call = ({ aeTitle, host, port }) => [
    ...['-aet', exam.stationAeTitle, '-aec', aeTitle, host, String(port)],
  ];

  expect(await modality('order', hl7, orderMessage(exam, RIS_SPAN_ID))).toBe('AA');
  const station = `ScheduledProcedureStepSequence[0].ScheduledStationAETitle=${exam.stationAeTitle}`;
  const keys = ['-k', station, '-k', 'StudyInstanceUID', '-k', `PatientID=${exam.patientId}`];
  await waitFor('findscu to find the order', async () => {
    const { stderr } = await runOk(peer('findscu'), ['-W', ...keys, ...call(worklist)]);
    return stderr.includes(exam.studyInstanceUid);
  });

  expect(await modality('mpps', worklist, exam, 'IN PROGRESS')).toBe(0);
  const directory = temporaryDirectory();
  const uids = Array.from({ length: slices }, (_, index) => {
    const dataSet = ctImage(exam, index + 1, 64);
    const transferSyntax = TransferSyntax.ExplicitVRLittleEndian;
    writeFileSync(join(directory, `${index}.dcm`), writeDicom({ dataSet, transferSyntax }));
    return dataSet.string(Tag.SOPInstanceUID);
  });
  await runOk(peer('storescu'), ['+sd', ...call(storage), directory]);
  expect(await modality('mpps', worklist, exam, 'COMPLETED')).toBe(0);

  const series = `/dicomweb/studies/${exam.studyInstanceUid}/series/${exam.seriesInstanceUid}`;
  await waitFor('dcmsign to accept the retrieved instance', async () => {
    const headers = { accept: 'application/dicom' };
    const response = await site.fetch(`${series}/instances/${uids.at(-1)}`, { headers });
    const file = join(directory, 'retrieved');
    writeFileSync(file, Buffer.from(await response.arrayBuffer()));
    return (await run(peer('dcmsign'), ['+cf', signerCa, '+rg', '+rc', file])).code === 0;
  });

  return waitFor('the ImagingStudy', async () => {
    const path = `/fhir/r5/ImagingStudy?identifier=urn:dicom:uid|urn:oid:${exam.studyInstanceUid}`;
    const study = (await site.json(path)).entry?.[0].resource;
    return study?.numberOfInstances === slices && study.basedOn && study;
  });
}
