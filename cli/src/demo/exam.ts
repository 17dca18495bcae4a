import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readDicom, Tag, TransferSyntax, writeDicom } from '@gantry/dicom';
import { MllpClient } from '@gantry/hl7';
import { imagingStudyResourceId, pause } from '@gantry/runtime';
import type { SiteConfiguration } from '@gantry/site';
import type { Endpoints } from '../data-directory.ts';
import { Scanner } from './scanner.ts';
import { ctImage, orderMessage, type SyntheticExam, syntheticExam } from './synthetic.ts';

const SLICES = 5;
const PATIENCE_MS = 60_000;

/** Plays one exam through the site's ports, checking each answer. */
export async function playDemo(
  site: SiteConfiguration,
  endpoints: Endpoints,
  dataDirectory: string,
): Promise<void> {
  if (site.spec.oidc || site.spec.tls?.https) {
    throw new Error('--demo uses the local token over plain HTTP: leave out oidc and tls.https');
  }
  const exam = syntheticExam({ stationAeTitle: stationOf(site) });
  const scanner = new Scanner(endpoints, exam);
  const images = Array.from({ length: SLICES }, (_, index) => ctImage(exam, index + 1));
  const say = (step: string, text: string) => console.log(`  ${step.padEnd(10)} ${text}`);
  const get = async (path: string, accept = 'application/fhir+json') => {
    const headers = { authorization: `Bearer ${endpoints.token}`, accept };
    const response = await fetch(endpoints.http + path, { headers });
    const body = Buffer.from(await response.arrayBuffer());
    if (response.ok || response.status === 404) return response.ok ? body : undefined;
    throw new Error(`${path} answered ${response.status}: ${body}`);
  };
  const fhir = async (path: string) => JSON.parse(String((await get(`/fhir/r5/${path}`)) ?? '{}'));

  console.log('Playing one synthetic exam:\n');
  const ris = new MllpClient(endpoints.hl7);
  const acknowledgement = await ris.send(orderMessage(exam)).finally(() => ris.close());
  if (!acknowledgement.accepted) throw new Error(`the order was refused: ${acknowledgement.text}`);
  say('Order', `ORM^O01 for accession ${exam.accessionNumber}: ${acknowledgement.code}`);

  const item = await eventually('the worklist item', () => scanner.findOrder());
  say('Worklist', `${exam.stationAeTitle} finds ${item.string(Tag.PatientName)}`);
  await scanner.startStep();
  say('MPPS', 'in progress');
  await scanner.send(images);
  say('Images', `${SLICES} CT slices stored`);
  await scanner.completeStep(images);
  say('MPPS', 'completed');

  if (site.spec.signing.enabled) {
    const series = `/dicomweb/studies/${exam.studyInstanceUid}/series/${exam.seriesInstanceUid}`;
    const path = `${series}/instances/${images[0]?.string(Tag.SOPInstanceUID)}`;
    const signature = await eventually('the signature', async () => {
      const file = await get(path, 'application/dicom');
      return file && readDicom(file).dataSet.item(Tag.DigitalSignaturesSequence);
    });
    say(
      'Signature',
      `the retrieved image is signed at ${signature.string(Tag.DigitalSignatureDateTime)}`,
    );
  }

  const study = await eventually('the ImagingStudy', async () => {
    const found = await fhir(`ImagingStudy/${imagingStudyResourceId(exam.studyInstanceUid)}`);
    return found.numberOfInstances === SLICES && found.basedOn ? found : undefined;
  });
  say('FHIR', `ImagingStudy/${study.id} is based on ${study.basedOn[0].reference}`);
  const events = await eventually('the audit trail', async () => {
    const { entry = [] } = await fhir(`AuditEvent?patient=${study.subject.reference}&_count=100`);
    return JSON.stringify(entry).includes('instances-stored') ? entry : undefined;
  });
  say('Audit', `${events.length} events name this patient`);

  const file = join(dataDirectory, 'demo.dcm');
  const transferSyntax = TransferSyntax.ExplicitVRLittleEndian;
  await writeFile(file, writeDicom({ dataSet: ctImage(exam, SLICES + 1), transferSyntax }));
  console.log(commandsToCopy(exam, endpoints, dataDirectory, file));
}

function stationOf({ spec, devices }: SiteConfiguration): string {
  if (spec.unknownCallers === 'Accept') return 'DEMO_CT';
  const needed = ['Worklist', 'MPPS', 'Store'] as const;
  const device = [...devices.values()].find(
    ({ allow, modalities }) =>
      needed.every((permission) => allow.includes(permission)) &&
      (modalities.length === 0 || modalities.includes('CT')),
  );
  if (!device) throw new Error('--demo needs a CT ModalityAE that allows Worklist, MPPS and Store');
  return device.aeTitle;
}

async function eventually<Value>(what: string, find: () => Promise<Value | undefined>) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await pause(100)) {
    const value = await find();
    if (value !== undefined) return value;
  }
  throw new Error(`the demo waited ${PATIENCE_MS / 1000} s for ${what}, in vain`);
}

const quoted = (text: string) =>
  /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;

function commandsToCopy(exam: SyntheticExam, endpoints: Endpoints, data: string, file: string) {
  const call = ({ aeTitle, host, port }: Endpoints['storage']) =>
    `-aet ${quoted(exam.stationAeTitle)} -aec ${quoted(aeTitle)} ${host} ${port}`;
  const step = 'ScheduledProcedureStepSequence[0].ScheduledProcedureStepStatus=COMPLETED';
  const curl = 'curl -s -H "Authorization: Bearer $TOKEN"';
  return `
Try it yourself (findscu and storescu are DCMTK's):

  findscu -W -k PatientName -k AccessionNumber -k '${step}' ${call(endpoints.worklist)}
  storescu ${call(endpoints.storage)} ${quoted(file)}
  TOKEN=$(node -p 'require(process.argv[1]).token' ${quoted(join(data, 'endpoints.json'))})
  ${curl} '${endpoints.http}/fhir/r5/ImagingStudy?identifier=urn:oid:${exam.studyInstanceUid}'
  ${curl} '${endpoints.http}/dicomweb/studies?AccessionNumber=${exam.accessionNumber}'
`;
}
