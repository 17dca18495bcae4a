import { readDicom, Tag } from '@gantry/dicom';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { report, text } from '../../packages/dicom/src/sr/testing/reports.ts';
import { denial } from '../fhir/client.ts';
import { hospitalAt, patientId, seriesOf, studyOf } from '../identity/hospital.ts';
import { auditedFor } from '../ingest/events.ts';
import { newId, uidOf } from '../ingest/images.ts';
import { instancePath, seriesPath } from '../retrieve/fixtures.ts';
import { startSite, type TestSite, waitFor } from '../support/index.ts';
import { administrator, QUALITY, SAFETY, selection, viewer, WRONG_ENTRY } from './support.ts';

let site: TestSite;
beforeAll(async () => {
  const spec = { issuerOfPatientId: 'GEN', storage: { seriesStoredDelaySeconds: 0 } };
  site = await startSite({ spec, devices: { viewer } });
});
afterAll(() => site?.stop());
const hospital = hospitalAt(() => site);
const { arrive, stored, change, undo, shows, statusOf, command } = administrator(hospital);

describe.concurrent('a Key Object Selection (A15)', () => {
  it.each([QUALITY, SAFETY, WRONG_ENTRY])(
    'with title %s hides its images, also when they come again',
    async (title) => {
      const { uid, images } = await stored([3]);
      await arrive(selection(title, images.slice(1)));
      expect(await statusOf(images[1])).toBe(404);
      await arrive(images[1]);
      await shows(uid, images.slice(0, 1));
    },
  );

  it('with another title hides nothing', async () => {
    const { uid, images } = await stored();
    const ofInterest = selection('113000', images);
    await arrive(ofInterest);
    await shows(uid, [...images, ofInterest]);
  });
});

describe.concurrent('DELETE (A16)', () => {
  const remove = (path: string, token?: string) => site.fetch(path, { method: 'DELETE', token });

  it('takes an instance, a series or a study out of every interface, and a reindex leaves it so', async () => {
    const { uid, images, series } = await stored([2, 1, 1]);
    expect((await remove(instancePath(images[0]))).status).toBe(202);
    expect((await remove(seriesPath(seriesOf(series[1][0])))).status).toBe(202);
    await shows(uid, [images[1], images[3]]);
    const deletion = await (await remove(`/dicomweb/studies/${uid}?reason=phantom`)).json();
    await command('reindex');
    await shows(uid, []);
    expect(await hospital.fhir.ids(`ImagingStudy?identifier=urn:oid:${uid}`)).toEqual([]);
    await waitFor('the audit event', async () =>
      (await auditedFor(site, uid)).some(
        ({ kind, reason }) => kind === 'instances-deleted' && reason === 'phantom',
      ),
    );
    await undo(deletion);
    await shows(uid, [images[1], images[3]]);
  });

  it('needs gantry/operations.write, and a study that is there', async () => {
    const { uid, images } = await stored();
    const token = await site.token('user/*.* gantry/operations.read');
    expect((await remove(`/dicomweb/studies/${uid}`, token)).status).toBe(403);
    expect((await remove(`/dicomweb/studies/${uid}.1`)).status).toBe(404);
    expect((await remove(`/dicomweb/studies/${uid}?dryRun=true`)).status).toBe(200);
    await shows(uid, images);
  });
});

describe.concurrent('WADO-URI (A17)', () => {
  function link(image, query = '', token?: string | null) {
    const uids = `studyUID=${studyOf(image)}&seriesUID=${seriesOf(image).SeriesInstanceUID}&objectUID=${uidOf(image)}`;
    return site.fetch(`/wado?requestType=WADO&${uids}${query}`, { token });
  }
  const bytesOf = async (response) => Buffer.from(await response.arrayBuffer());

  it('gives the file, or a picture of the size that is asked for', async () => {
    const [image] = (await stored([1])).images;
    const file = await link(image, '&contentType=application/dicom');
    expect(file.headers.get('content-type')).toBe('application/dicom');
    const { dataSet } = readDicom(await bytesOf(file));
    expect(dataSet.get(Tag.PixelData).bytes).toEqual(image.get(Tag.PixelData).bytes);
    const implicit = await link(
      image,
      '&contentType=application%2Fdicom&transferSyntax=1.2.840.10008.1.2',
    );
    expect(readDicom(await bytesOf(implicit)).transferSyntax).toBe('1.2.840.10008.1.2');
    for (const query of ['', '&contentType=image/jpeg&imageQuality=50'])
      expect((await bytesOf(await link(image, query))).toString('hex', 0, 3)).toBe('ffd8ff');
    const png = await bytesOf(await link(image, '&contentType=image/png&rows=16&region=0,0,0.5,1'));
    expect([png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([8, 16]);
  });

  it('gives a report as HTML, and a multi-frame image as its file', async () => {
    const [image] = (await stored([1], { NumberOfFrames: 2, PixelData: Buffer.alloc(256) })).images;
    const sr = report([text('Finding', 'None')], { PatientID: newId() });
    await arrive(sr);
    const answers = [await link(sr), await link(image), await link(image, '&frameNumber=2')];
    expect(answers.map(({ headers }) => headers.get('content-type').split(';')[0])).toEqual([
      'text/html',
      'application/dicom',
      'image/jpeg',
    ]);
  });

  it.each([
    ['&anonymize=yes', 400, 'anonymize'],
    ['&windowCenter=40', 400, 'windowWidth'],
    ['&region=1,0,0,1', 400, 'region'],
    ['&frameNumber=2', 404, 'no frame 2'],
    ['&contentType=video/mpeg', 406, 'image/jpeg'],
  ])('refuses %s', async (query, status, cause) => {
    const response = await link((await stored([1])).images[0], query);
    expect([response.status, await response.text()]).toEqual([
      status,
      expect.stringContaining(cause),
    ]);
  });

  it('has the access rules of WADO-RS', async () => {
    const { id, uid, images } = await stored([1]);
    await shows(uid, images);
    const tokens = [
      null,
      await site.token('user/Patient.rs'),
      await site.token('patient/*.rs', { patient: patientId(newId()) }),
      await site.token('patient/*.rs', { patient: patientId(id) }),
      await site.token('user/*.rs'),
    ];
    const statuses = (get) => Promise.all(tokens.map(async (token) => (await get(token)).status));
    const byUri = () => statuses((token) => link(images[0], '', token));
    const byRs = () =>
      statuses((token) => site.fetch(`${instancePath(images[0])}/rendered`, { token }));
    expect(await byUri()).toEqual([401, 403, (await byRs())[2], 200, 200]);
    await hospital.fhir.put(denial({ resourceType: 'Patient', id: patientId(id) }));
    await waitFor('the denial', async () => (await byRs())[4] !== 200);
    expect(await byUri()).toEqual(await byRs());
  });
});

it('moves a study to another patient, and back', async () => {
  const { id, uid, images } = await stored();
  const patient = { id: newId(), name: 'ROE^RICHARD' };
  const move = await change('move', { studyInstanceUid: uid, to: { patient } });
  await hospital.filed(images[0], patient.id, patient.name);
  await shows(uid, []);
  await undo(move);
  await hospital.filed(images[0], id, 'DOE^JANE');
  await shows(move.to.studyInstanceUid, []);
});
