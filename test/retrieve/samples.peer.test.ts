import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TransferSyntax } from '@gantry/dicom';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  freePort,
  pydicomData,
  pythonPath,
  runOk,
  startSite,
  type TestSite,
  temporaryDirectory,
} from '../support/index.ts';
import { archiveAt, dcmtk, filesIn, keys, startStorescp } from './dcmtk.ts';
import { store } from './fixtures.ts';

const samples = temporaryDirectory();
const port = await freePort();

async function judge(...args) {
  const script = join(import.meta.dirname, 'compare.py');
  return JSON.parse((await runOk(pythonPath, [script, ...args.map(String)])).stdout);
}

let site: TestSite;
beforeAll(async () => {
  expect(await judge('prepare', join(await pydicomData(), 'test_files'), samples)).toBeGreaterThan(
    60,
  );
  site = await startSite({
    devices: { dcmtk: { aeTitle: 'DCMTK', address: { host: '127.0.0.1', port } } },
  });
  await store(
    site,
    filesIn(samples).map((path) => readFileSync(path)),
  );
});
afterAll(() => site?.stop());

describe("pydicom's samples", () => {
  it('return with equal elements by WADO-RS', async () => {
    expect(await judge('wado', samples, site.endpoints.http, site.endpoints.token)).toEqual({});
  });

  it('return with equal elements by C-GET', async () => {
    expect(await judge('get', samples, site.endpoints.storage.port)).toEqual({});
  });

  it('return with equal elements by C-MOVE', async () => {
    const receiver = await startStorescp(port, ['+xa']);
    const study = keys({ QueryRetrieveLevel: 'STUDY', StudyInstanceUID: '2.25.1000' });
    await dcmtk('movescu', ['-S', '-aem', 'DCMTK', ...study, ...archiveAt(site)]);
    await receiver.stop();
    expect(await judge('files', samples, receiver.directory)).toEqual({});
  });

  it('have the pixels that pydicom decodes, as frames and when decompressed', async () => {
    const distances = await judge('frames', samples, site.endpoints.http, site.endpoints.token);
    expect(Object.keys(distances).length).toBeGreaterThan(50);
    // ISO 10918-2 lets decoders of lossy JPEG round differently.
    const allowed = (syntax) => (/\.4\.5[01]$/.test(syntax) ? 3 : 0);
    const beyond = Object.entries(distances).filter(
      ([, [distance, syntax]]) => !(distance <= allowed(syntax)),
    );
    expect(beyond).toEqual([]);
  });

  const coloured = [
    'ExplVR_BigEnd.dcm',
    'SC_ybr_full_422_uncompressed.dcm',
    'examples_palette.dcm',
  ];

  it('keep their pixels in each lossless compression, but for one that is refused', async () => {
    const names = [...coloured, 'CT_small.dcm', 'examples_overlay.dcm', 'SC_rgb_rle_2frame.dcm'];
    expect(
      await judge('recoded', samples, site.endpoints.http, site.endpoints.token, ...names),
    ).toEqual([['SC_ybr_full_422_uncompressed.dcm', TransferSyntax.JPEGLosslessSV1, 406]]);
  });

  it("are rendered in pydicom's colours", async () => {
    const distances = await judge(
      'colours',
      samples,
      site.endpoints.http,
      site.endpoints.token,
      ...coloured,
    );
    expect(distances).toEqual([0, 0, 0]);
  });
});
