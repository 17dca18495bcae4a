import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type DataSet, readDicom, Tag } from '@gantry/dicom';
import { AuditRecorded } from '@gantry/proto';
import { imagingStudyResourceId, patientResourceId, sql } from '@gantry/runtime';
import type { SyntheticExam } from '../../cli/src/demo/synthetic.ts';
import { peer, run, type SiteClient } from '../support/index.ts';

export const pixelHash = (image: DataSet) =>
  createHash('sha256')
    .update(image.bytes(Tag.PixelData) ?? '')
    .digest('hex');

/** What the site has acknowledged of one exam. */
export interface Entry {
  exam: SyntheticExam;
  /** With the patient as the feed has last described them. */
  now: SyntheticExam;
  /** The hash of the pixels, by SOP Instance UID. */
  images: Map<string, string>;
  messages: string[];
  /** It fell in the time that a restore lost, whose audit events cannot be made again. */
  isAuditLost?: boolean;
}

/** The ways in which the site differs from the ledger's entry; none when all is there, once. */
export async function discrepancies(
  site: SiteClient,
  { exam, now, images, isAuditLost }: Entry,
): Promise<string[]> {
  // A connection to a frozen replica would stay open for five minutes.
  const soon = () => ({ signal: AbortSignal.timeout(5_000) });
  const json = (path: string) => site.json(path, soon());
  const found: string[] = [];
  const check = (what: string, actual: unknown, expected: unknown) => {
    if (isAuditLost && what.startsWith('audited')) return;
    if (String(actual) !== String(expected)) found.push(`${what}: ${actual}, not ${expected}`);
  };
  const ids = [now, exam].map(({ patientId }) => patientResourceId({ issuer: '', id: patientId }));
  const [patient] = ids;
  const who = [now.patientId, `${now.familyName}^${now.givenName}`];
  const search = async (query: string) =>
    ((await json(`/fhir/r5/${query}&_count=1000`)).entry ?? []).map((one) => one.resource);
  const uids = [...images.keys()].sort();

  const { steps } = await json(`/worklist/v1/steps?accession=${exam.accessionNumber}`);
  check('worklist steps', steps.length, 1);
  check("the step's patient", [steps[0]?.patient.id, steps[0]?.patient.name], who);
  check(
    "the Patient's name",
    (await search(`Patient?_id=${patient}`))[0]?.name[0].family,
    now.familyName,
  );
  const orders = await search(`ServiceRequest?patient=${patient}`);
  check('ServiceRequests', orders.length, 1);

  const study = `/dicomweb/studies/${exam.studyInstanceUid}`;
  const indexed = (await json(`${study}/instances`)) ?? [];
  check('indexed instances', indexed.map((one) => one['00080018'].Value[0]).sort(), uids);
  const studies = await search(`ImagingStudy?patient=${patient}`);
  check(
    'ImagingStudies',
    studies.map((one) => one.id),
    imagingStudyResourceId(exam.studyInstanceUid),
  );
  check('instances in FHIR', studies[0]?.series?.[0].instance.map((one) => one.uid).sort(), uids);
  check("the study's order", studies[0]?.basedOn?.[0].reference, `ServiceRequest/${orders[0]?.id}`);

  const events = await auditedEvents(site, ids);
  // A merge changes the order, which is audited too.
  const ofOrder = events.filter(({ kind }) => kind === 'order-record').map(({ action }) => action);
  check('audited orders', ofOrder.sort(), now.patientId === exam.patientId ? ['C'] : ['C', 'U']);
  const arrivals = events
    .filter(
      ({ kind, action, outcome }) =>
        `${kind} ${action} ${outcome}` === 'instances-stored C success',
    )
    .map(({ entities }) =>
      Number(entities.find(({ type }) => type === 'series')?.details.instances),
    );
  check(
    'audited instances',
    arrivals.reduce((sum, count) => sum + count, 0),
    uids.length,
  );
  if (found.length > 0) return found;

  const file = join(site.data, 'retrieved.dcm');
  for (const [uid, hash] of images) {
    const path = `${study}/series/${exam.seriesInstanceUid}/instances/${uid}`;
    const response = await site.fetch(path, {
      ...soon(),
      headers: { accept: 'application/dicom' },
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const { dataSet } = readDicom(bytes);
    check('pixels', pixelHash(dataSet), hash);
    check("the file's patient", [dataSet.text(Tag.PatientID), dataSet.text(Tag.PatientName)], who);
    writeFileSync(file, bytes);
    const verified = await run(peer('dcmsign'), ['+cf', site.endpoints.signerCa, '+rg', file]);
    check("dcmsign's exit code", verified.code, 0);
  }
  return found;
}

async function auditedEvents(site: SiteClient, patients: string[]): Promise<AuditRecorded[]> {
  const rows = await site.database('audit').query<{ payload: Buffer }>(sql`
    SELECT payload FROM events WHERE patient_ids && ${patients}::text[]`);
  return rows.map(({ payload }) => AuditRecorded.decode(payload));
}
