import { type Attributes, DataSet, generateUid, SopClass, Tag, writeDataSet } from '@gantry/dicom';
import { MllpClient } from '@gantry/hl7';
import { imagingStudyResourceId } from '@gantry/runtime';
import { expect } from 'vitest';
import { message, segment } from '../../services/hl7-gateway/src/testing/messages.ts';
import { fhirClient } from '../fhir/client.ts';
import { EXPLICIT, image, newId, retrieve, send } from '../ingest/images.ts';
import { type TestSite, waitFor } from '../support/index.ts';
import { inStep, MPPS, stepOf, Ward } from '../worklist/support.ts';

export const STATION = 'CT01';

export const SEEN = { matches: 1, status: 200 };
export const DENIED = { matches: 0, status: 403 };
export const ABSENT = { matches: 0, status: 404 };

export const idOf = ({ reference }) => reference.split('/')[1];
export const person = (name = 'TEST^ALPHA', born = '19700101') => ({ id: newId(), name, born });
export const pidOf = ({ id, name, born }) => segment('PID', { 3: id, 5: name, 7: born, 8: 'F' });
export const studyPath = (uid: string) => `ImagingStudy/${imagingStudyResourceId(uid)}`;
export const eventually = (check: () => Promise<unknown>) =>
  waitFor('the services to agree', () => check().then(() => true));

const copied = [
  'PatientID',
  'PatientName',
  'PatientBirthDate',
  'StudyInstanceUID',
  'AccessionNumber',
] as const;

/** A RIS, a scanner and a viewer, which reach a site only through its ports. */
export function department(site: () => TestSite) {
  const fhir = fhirClient(site);

  async function hl7(type: string, ...segments: string[]) {
    const client = new MllpClient(site().endpoints.hl7);
    const bytes = Buffer.from(message(type, segments, { 18: '8859/1' }), 'latin1');
    expect(await client.send(bytes).finally(() => client.close())).toMatchObject({ code: 'AA' });
  }

  /** A CT order that names no issuer, station or study. Returns its accession number. */
  async function order(patient, start = '') {
    const number = newId();
    const request = segment('OBR', { 2: number, 4: 'CTHEAD^CT head^L', 18: number, 24: 'CT' });
    await hl7('ORM^O01', pidOf(patient), `ORC|NW|${number}|||||^^^${start}`, request);
    return number;
  }

  async function worklist(query: Attributes) {
    const keys = {
      ...Object.fromEntries(copied.map((keyword) => [keyword, ''])),
      ...inStep({
        ScheduledStationAETitle: STATION,
        ScheduledProcedureStepID: '',
        ScheduledProcedureStepStartTime: '',
      }),
      ...query,
    };
    return (await new Ward(site()).find(keys, STATION)).items;
  }

  async function mpps(operation: 'nCreate' | 'nSet', sopInstanceUid: string, values: Attributes) {
    const association = await new Ward(site()).connect(STATION);
    const request = { sopInstanceUid, data: writeDataSet(DataSet.of(values), EXPLICIT) };
    const response = await association[operation](association.context(MPPS), request);
    await association.release();
    expect(response).toMatchObject({ status: 0 });
  }

  async function store(attributes: Attributes) {
    const dataSet = image({ SpecificCharacterSet: 'ISO_IR 100', ...attributes });
    expect(await send(site(), [dataSet], { from: STATION })).toEqual([0]);
    return dataSet;
  }

  /** Picks a worklist item, and copies its values as most scanners do: without the issuer. */
  async function pick(query: Attributes) {
    const item = await waitFor('the worklist item', async () => (await worklist(query))[0]);
    const values = Object.fromEntries(copied.map((key) => [key, item.text(Tag[key]) ?? '']));
    const { StudyInstanceUID, AccessionNumber, ...patient } = values;
    const series = { ...values, SeriesInstanceUID: generateUid() };
    const performed = generateUid();
    const ScheduledProcedureStepID = stepOf(item).string(Tag.ScheduledProcedureStepID);
    return {
      item,
      series,
      uid: StudyInstanceUID,
      acquire: (more: Attributes = {}) => store({ ...series, ...more }),
      start: () =>
        mpps('nCreate', performed, {
          SpecificCharacterSet: 'ISO_IR 100',
          ...patient,
          Modality: 'CT',
          PerformedStationAETitle: STATION,
          PerformedProcedureStepID: '1',
          PerformedProcedureStepStartDate: '20240102',
          PerformedProcedureStepStartTime: '1000',
          PerformedProcedureStepStatus: 'IN PROGRESS',
          ScheduledStepAttributesSequence: [
            { StudyInstanceUID, AccessionNumber, ScheduledProcedureStepID },
          ],
        }),
      end: (images: DataSet[], status = 'COMPLETED', more: Attributes = {}) =>
        mpps('nSet', performed, {
          PerformedProcedureStepEndDate: '20240102',
          PerformedProcedureStepEndTime: '1010',
          PerformedProcedureStepStatus: status,
          PerformedSeriesSequence: [
            {
              SeriesInstanceUID: series.SeriesInstanceUID,
              ProtocolName: 'Head',
              ReferencedImageSequence: images.map(referenceTo),
            },
          ],
          ...more,
        }),
    };
  }

  /** An ordered exam with one image, once FHIR shows it. */
  async function examine(patient = person()) {
    const number = await order(patient);
    const exam = await pick({ AccessionNumber: number });
    const first = await exam.acquire();
    return { ...exam, number, first, study: await fhir.eventually(studyPath(exam.uid)) };
  }

  /** What a request may see of a study: its matches in QIDO-RS, and the status of WADO-RS. */
  async function view(uid: string, options = {}) {
    const matches = await site().json(`/dicomweb/studies?StudyInstanceUID=${uid}`, options);
    const { status } = await fhir.get(`/dicomweb/studies/${uid}/metadata`, options);
    return { matches: matches?.length ?? 0, status };
  }

  const shows = (uid: string, what: object, options = {}) =>
    eventually(async () => expect(await view(uid, options)).toEqual(what));

  const asPatient = async (patient: string) => ({
    token: await site().token('patient/*.read', { patient }),
  });

  /** Waits until QIDO-RS, WADO-RS and FHIR all file a study under `who`. Returns its subject. */
  function filedAs(uid: string, who) {
    return waitFor('one patient everywhere', async () => {
      const [match] = await site().json(`/dicomweb/studies?StudyInstanceUID=${uid}`);
      expect([match['00100020'].Value, match['00100010'].Value]).toEqual([
        [who.id],
        [{ Alphabetic: who.name }],
      ]);
      const [instance] = await site().json(`/dicomweb/studies/${uid}/instances`);
      const file = await retrieve(site(), instance['00080018'].Value[0]);
      const tags = [Tag.PatientID, Tag.IssuerOfPatientID, Tag.PatientName];
      expect(tags.map((tag) => file.text(tag))).toEqual([who.id, 'GENERAL', who.name]);
      const { reference } = (await fhir.read(studyPath(uid))).subject;
      const { identifier, name, active } = await fhir.read(reference);
      const [family, given] = who.name.split('^');
      expect([identifier[0].value, name[0]]).toMatchObject([who.id, { family, given: [given] }]);
      expect(active).not.toBe(false);
      return { reference };
    });
  }

  return { fhir, hl7, order, worklist, store, pick, examine, view, shows, filedAs, asPatient };
}

export const referenceTo = (dataSet: DataSet) => ({
  ReferencedSOPClassUID: SopClass.CTImageStorage,
  ReferencedSOPInstanceUID: dataSet.string(Tag.SOPInstanceUID),
});
