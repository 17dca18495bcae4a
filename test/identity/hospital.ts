// A site whose issuer is GEN, with a feed, a scanner and a PACS administrator.
import { type DataSet, generateUid, Tag } from '@gantry/dicom';
import { MllpClient } from '@gantry/hl7';
import { patientResourceId } from '@gantry/identity';
import { afterAll, beforeAll, expect } from 'vitest';
import { eventually, studyPath } from '../exam/department.ts';
import { fhirClient } from '../fhir/client.ts';
import { image, indexed, post, retrieve, send, uidOf } from '../ingest/images.ts';
import { startSite, type TestSite, waitFor } from '../support/index.ts';

export const JANE = { PatientName: 'DOE^JANE', PatientBirthDate: '19800101', PatientSex: 'F' };
export const RICHARD = {
  PatientName: 'ROE^RICHARD',
  PatientBirthDate: '19550505',
  PatientSex: 'M',
};
export const NAMELESS = { PatientName: '', PatientBirthDate: '', PatientSex: '' };

export const patientId = (id: string, issuer = 'GEN') => patientResourceId({ id, issuer });
export const studyOf = (dataSet: DataSet) => dataSet.string(Tag.StudyInstanceUID);
export const seriesOf = (dataSet: DataSet) => ({
  StudyInstanceUID: studyOf(dataSet),
  SeriesInstanceUID: dataSet.string(Tag.SeriesInstanceUID),
});

/** Starts the site before the tests of a file, and stops it after them. */
export function useHospital(spec = {}) {
  let site: TestSite;
  beforeAll(async () => {
    site = await startSite({
      spec: { issuerOfPatientId: 'GEN', storage: { seriesStoredDelaySeconds: 0 }, ...spec },
    });
  });
  afterAll(() => site?.stop());
  return hospitalAt(() => site);
}

export function hospitalAt(site: () => TestSite, from = 'SCANNER') {
  const fhir = fhirClient(site);

  async function hl7(...texts: string[]) {
    const client = new MllpClient(site().endpoints.hl7);
    try {
      for (const text of texts) {
        const bytes = Buffer.from(text.replace('|2.5.1\r', '|2.5.1||||||UNICODE UTF-8\r'));
        expect(await client.send(bytes)).toMatchObject({ code: 'AA' });
      }
    } finally {
      await client.close();
    }
  }

  /** One image, in a study of its own unless the attributes name one. */
  async function store(PatientID: string, ...attributes: object[]) {
    const own = {
      SpecificCharacterSet: 'ISO_IR 192',
      PatientID,
      StudyInstanceUID: generateUid(),
      SeriesInstanceUID: generateUid(),
    };
    const dataSet = image(Object.assign(own, ...attributes), 8);
    expect(await send(site(), [dataSet], { from })).toEqual([0]);
    return dataSet;
  }

  const casesOf = async (dataSet: DataSet, query = '') =>
    (
      await site().json(`/archive/v1/quarantine?studyInstanceUid=${studyOf(dataSet)}${query}`)
    ).cases.filter(
      ({ seriesInstanceUid }) => seriesInstanceUid === seriesOf(dataSet).SeriesInstanceUID,
    );

  /** Waits until it is in quarantine, and in no chart. Returns its case. */
  const held = (dataSet: DataSet) =>
    waitFor('the image to be held', async () => {
      const inFhir = (await fhir.get(studyPath(studyOf(dataSet)))).text.includes(uidOf(dataSet));
      return !inFhir && !(await indexed(site(), dataSet)) && (await casesOf(dataSet))[0];
    });

  /** Waits until WADO-RS, QIDO-RS and FHIR all show it in this chart. */
  const filed = (dataSet: DataSet, id: string, name: string, issuer = 'GEN') =>
    eventually(async () => {
      const file = await retrieve(site(), dataSet);
      expect(
        [Tag.PatientID, Tag.IssuerOfPatientID, Tag.PatientName].map((tag) => file.text(tag) ?? ''),
      ).toEqual([id, issuer, name]);
      const uid = studyOf(file);
      const [match] = await site().json(`/dicomweb/studies?StudyInstanceUID=${uid}`);
      expect(match['00100020'].Value).toEqual([id]);
      const study = await fhir.read(studyPath(uid));
      expect(JSON.stringify(study.series)).toContain(uidOf(dataSet));
      expect(
        (await fhir.read(study.subject.reference)).identifier.map(({ value }) => value),
      ).toContain(id);
    });

  async function decide(path: string, body = {}, status = 200) {
    const response = await site().fetch(path, post({ comment: 'asked the ward', ...body }));
    expect(response.status, await response.text()).toBe(status);
  }

  const reviewsOf = async (id: string) =>
    (await site().json('/messaging/v1/reviews?limit=1000')).reviews.filter(
      ({ patient }) => patient.id === id,
    );

  const studies = async (query: string) =>
    ((await site().json(`/dicomweb/studies?${query}`)) ?? []).map(
      (match) => match['0020000D'].Value[0],
    );

  return { site, fhir, hl7, store, casesOf, held, filed, decide, reviewsOf, studies };
}
