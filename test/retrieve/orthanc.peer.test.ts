import { readDicom, Tag } from '@gantry/dicom';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startSite, type TestSite, waitFor } from '../support/index.ts';
import { fileOf, instance, instancePath, newSeries, PIXELS, store, uidOf } from './fixtures.ts';
import { newOrthanc } from './orthanc.ts';

const orthanc = await newOrthanc();
const { call, url } = orthanc;
let site: TestSite;

async function pixelsInOrthanc(image) {
  const [found] = await call('/tools/lookup', uidOf(image));
  const file = found && (await (await fetch(url(`${found.Path}/file`))).arrayBuffer());
  return file && readDicom(Buffer.from(file)).dataSet.bytes(Tag.PixelData);
}

beforeAll(async () => {
  site = await startSite({
    spec: { forwarding: [{ name: 'mr', destination: 'ORTHANC', modalities: ['MR'] }] },
    devices: {
      orthanc: {
        aeTitle: 'ORTHANC',
        allow: ['Store', 'Query', 'Retrieve'],
        address: { host: '127.0.0.1', port: orthanc.port },
      },
    },
  });
  const { host, port, aeTitle } = site.endpoints.storage;
  const headers = { Authorization: `Bearer ${site.endpoints.token}` };
  await orthanc.start({
    DicomModalities: { gantry: [aeTitle, host, port] },
    DicomWeb: {
      Servers: { gantry: { Url: `${site.endpoints.http}/dicomweb/`, HttpHeaders: headers } },
    },
  });
});
afterAll(async () => {
  await orthanc.kill();
  await site?.stop();
});

describe('Orthanc', () => {
  it.each(['/modalities/gantry/store', '/dicom-web/servers/gantry/stow'])(
    'sends by %s',
    async (path) => {
      const image = instance(newSeries());
      const { ID } = await call('/instances', fileOf(image));
      await call(path, { Resources: [ID], Synchronous: true });
      expect((await site.fetch(`${instancePath(image)}/metadata`)).status).toBe(200);
    },
  );

  it('queries by C-FIND and retrieves by C-MOVE', async () => {
    const series = newSeries();
    const image = instance(series);
    await store(site, [image]);
    const { Path } = await call('/modalities/gantry/query', {
      Level: 'Study',
      Query: { PatientID: series.PatientID, PatientName: '' },
    });
    expect(await call(`${Path}/answers?expand&simplify`)).toMatchObject([
      { PatientName: 'TEST^ALPHA', StudyInstanceUID: series.StudyInstanceUID },
    ]);
    await call(`${Path}/retrieve`, { TargetAet: 'ORTHANC', Synchronous: true });
    expect(await pixelsInOrthanc(image)).toEqual(PIXELS);
  });

  it('retrieves by WADO-RS', async () => {
    const series = newSeries();
    const image = instance(series);
    await store(site, [image]);
    await call('/dicom-web/servers/gantry/retrieve', {
      Resources: [{ Study: series.StudyInstanceUID }],
    });
    expect(await pixelsInOrthanc(image)).toEqual(PIXELS);
  });

  it('receives forwards', async () => {
    const image = instance(newSeries({ Modality: 'MR' }));
    await store(site, [image]);
    expect(await waitFor('the forward', () => pixelsInOrthanc(image))).toEqual(PIXELS);
  });
});
