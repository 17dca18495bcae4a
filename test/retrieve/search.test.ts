import { generateUid, SopClass, Tag, tagToHex } from '@gantry/dicom';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startSite, type TestSite } from '../support/index.ts';
import {
  accepting,
  instance,
  newSeries,
  partsOf,
  seriesPath,
  store,
  studyPath,
} from './fixtures.ts';

const head = newSeries({
  PatientID: 'A_1',
  PatientName: 'TËST^ANNA MARIA',
  PatientBirthDate: '19700102',
  AccessionNumber: 'ACC100',
  StudyDescription: 'Head 100%',
  ReferringPhysicianName: 'Test^Doctor',
  RequestAttributesSequence: [{ RequestedProcedureID: 'RP1' }],
});
const report = { ...head, SeriesInstanceUID: generateUid(), SeriesNumber: 2, Modality: 'SR' };
const knee = newSeries({
  PatientID: 'AB1',
  PatientName: 'TEST^TARO=試験^太郎=しけん^たろう',
  StudyDate: '20240302',
  StudyTime: '0800',
  Modality: 'MR',
});
const stack = newSeries({ PatientName: 'STACK^TEST', StudyDate: '20200101' });
const STACK = 520;

let site: TestSite;
beforeAll(async () => {
  site = await startSite({
    spec: { signing: { enabled: false }, retrieval: { maxSearchResults: 510 } },
  });
  await store(site, [
    ...[2, 10, 1].map((InstanceNumber) =>
      instance({ ...head, InstanceNumber, KVP: 100 + InstanceNumber }),
    ),
    instance({ ...report, SOPClassUID: SopClass.BasicTextSRStorage, PixelData: undefined }),
    instance(knee),
  ]);
  const slices = Array.from({ length: STACK }, (_, at) =>
    instance({ ...stack, InstanceNumber: at + 1, KVP: at % 2 }),
  );
  await Promise.all(
    Array.from({ length: 10 }, (_, lane) =>
      store(
        site,
        slices.filter((_, at) => at % 10 === lane),
      ),
    ),
  );
});
afterAll(() => site?.stop());

const valuesOf = (results = [], keyword) =>
  results.flatMap((result) => result[tagToHex(Tag[keyword])]?.Value);
const find = async (path, keyword) => valuesOf(await site.json(path), keyword);

describe('QIDO-RS', () => {
  it.each([
    ['PatientID=A_1', [head]],
    ['00100020=A?1', [knee, head]],
    ['PatientID=A_*', [head]],
    ['PatientName=test^anna*', [head]],
    ['PatientName=試験^太郎', [knee]],
    ['PatientName=maria tes&fuzzymatching=true', [head]],
    ['PatientName=maria', []],
    ['PatientBirthDate=-19800101', [head]],
    ['StudyDate=20240302-', [knee]],
    ['StudyDate=20240301-20240302&StudyTime=1000-0900', [knee, head]],
    ['StudyTime=07-09', [knee]],
    ['StudyDescription=*100%25', [head]],
    ['ReferringPhysicianName=TEST^DOC*', [head]],
    ['ModalitiesInStudy=SR,MR', [knee, head]],
    ['ModalitiesInStudy=SR&ModalitiesInStudy=MR', [knee, head]],
    [`SOPClassesInStudy=${SopClass.BasicTextSRStorage}`, [head]],
    [`SeriesInstanceUID=${knee.SeriesInstanceUID}`, [knee]],
    ['AccessionNumber=""', [knee, stack]],
    ["PatientID=' OR 1=1 --", []],
    ['limit=1&offset=1', [head]],
  ])('finds the studies of %s, the newest first', async (query, studies) => {
    const found = await find(`/dicomweb/studies?${query}`, 'StudyInstanceUID');
    expect(found).toEqual(studies.map((study) => study.StudyInstanceUID));
  });

  it("takes OHIF's study list query, and answers with modalities and counts", async () => {
    const query = `PatientName=*anna*&00100020=*A_1*&StudyInstanceUID=${head.StudyInstanceUID}%5C1.2.3&limit=101&offset=0&fuzzymatching=true&includefield=00081030%2C00080060`;
    const response = await site.fetch(
      `/dicomweb/studies?${query}`,
      accepting('application/dicom+json'),
    );
    expect(response.headers.get('content-type')).toBe('application/dicom+json');
    expect(await response.json()).toMatchObject([
      {
        '00080061': { vr: 'CS', Value: ['CT', 'SR'] },
        '00081030': { vr: 'LO', Value: ['Head 100%'] },
        '00081190': { vr: 'UR', Value: [site.endpoints.http + studyPath(head)] },
        '00100040': { vr: 'CS' },
        '00201206': { vr: 'IS', Value: [2] },
        '00201208': { vr: 'IS', Value: [4] },
      },
    ]);
  });

  it('splits a name into its component groups', async () => {
    expect(await find('/dicomweb/studies?PatientID=AB1', 'PatientName')).toEqual([
      { Alphabetic: 'TEST^TARO', Ideographic: '試験^太郎', Phonetic: 'しけん^たろう' },
    ]);
  });

  it('finds series and instances, by any attribute and through sequences', async () => {
    expect(await find(`${studyPath(head)}/series`, 'NumberOfSeriesRelatedInstances')).toEqual([
      3, 1,
    ]);
    const nested = '/dicomweb/series?RequestAttributesSequence.00401001=RP1&Modality=CT';
    expect(await find(nested, 'PatientID')).toEqual(['A_1']);
    expect(await find(`${seriesPath(head)}/instances`, 'InstanceNumber')).toEqual([1, 2, 10]);
    expect(await find(`${studyPath(head)}/instances?KVP=110.0`, 'InstanceNumber')).toEqual([10]);
    const [all] = await site.json(`${seriesPath(head)}/instances?includefield=all`);
    expect(all['7FE00010'].BulkDataURI).toBe(`${all['00081190'].Value[0]}/bulk/7FE00010`);
  });

  it('pages without gaps, and warns of what it holds back', async () => {
    const first = await site.fetch(`${seriesPath(stack)}/instances`);
    expect(first.headers.get('warning')).toMatch(/^299 .*additional results/);
    const rest = await site.fetch(`${seriesPath(stack)}/instances?offset=510`);
    expect(rest.headers.get('warning')).toBeNull();
    const numbers = valuesOf([...(await first.json()), ...(await rest.json())], 'InstanceNumber');
    expect(numbers).toEqual(Array.from({ length: STACK }, (_, at) => at + 1));
    expect(await find(`${seriesPath(stack)}/instances?KVP=1&offset=258`, 'InstanceNumber')).toEqual(
      [518, 520],
    );
    expect(await find(`${seriesPath(stack)}/metadata`, 'InstanceNumber')).toEqual(numbers);
  });

  it('answers 204 without matches, and names the keys that it does not match on', async () => {
    expect((await site.fetch('/dicomweb/studies?PatientID=NOBODY')).status).toBe(204);
    const response = await site.fetch('/dicomweb/studies?KVP=1');
    expect(response.headers.get('warning')).toContain('not matched on: KVP');
  });

  it.each(['_=1700000000', 'orderby=-StudyDate', 'includedefaults=false', 'PatientNam=X'])(
    'ignores %s, and names it in a warning (A13)',
    async (unknown) => {
      const response = await site.fetch(`/dicomweb/studies?AccessionNumber=ACC100&${unknown}`);
      expect(await response.json()).toEqual(
        await site.json('/dicomweb/studies?AccessionNumber=ACC100'),
      );
      expect(response.headers.get('warning')).toContain(`ignored: ${unknown.split('=')[0]}`);
    },
  );

  it.each([
    ['includefield=PatientNam', 'PatientNam'],
    ['StudyDate=yesterday', 'StudyDate is not a date'],
    ['limit=-1', 'limit must be'],
    ['PatientID=a%00b', 'NUL'],
    ['PatientID.PatientName=X', 'path through sequences'],
  ])('names the fault in %s', async (query, detail) => {
    const response = await site.fetch(`/dicomweb/studies?${query}`);
    expect([response.status, (await response.json()).detail]).toEqual([
      400,
      expect.stringContaining(detail),
    ]);
  });

  it('answers in XML, and with 406 to a type that it does not have', async () => {
    const path = '/dicomweb/studies?PatientID=A_1';
    const [part] = await partsOf(
      await site.fetch(path, accepting('multipart/related; type=application/dicom+xml')),
    );
    expect(part.body.toString()).toContain(
      '<DicomAttribute tag="00100010" keyword="PatientName" vr="PN"><PersonName number="1"><Alphabetic><FamilyName>TËST</FamilyName>',
    );
    expect((await site.fetch(path, accepting('image/png'))).status).toBe(406);
  });
});
