import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DataSet, readDicom, Tag, TransferSyntax, writeDicom } from '@gantry/dicom';
import { beforeAll, beforeEach, expect, test } from 'vitest';
import { run as dcmsend } from '../../cli/src/tools/dcmsend/main.ts';
import { runTool } from '../../cli/src/tools/testing/run-tool.ts';
import {
  freePort,
  peer,
  pydicomData,
  run,
  runOk,
  start,
  temporaryDirectory,
  waitForPort,
} from '../support/index.ts';

const received = temporaryDirectory();
const scratch = temporaryDirectory();
const env = { TCP_NODELAY: '1' };
const scps = { any: ['+xa', '--promiscuous'], uncompressed: [], implicit: ['+xi'] };
const address = {};
let sample: (name: string) => string;

beforeAll(async () => {
  const data = await pydicomData();
  sample = (name) => join(data, 'test_files', name);
  for (const [name, options] of Object.entries(scps)) {
    const port = await freePort();
    start(peer('storescp'), [...options, '+B', '+uf', '-od', received, String(port)], { env });
    address[name] = ['127.0.0.1', String(port)];
    await waitForPort(port);
  }
});

function takeReceived() {
  return readdirSync(received).map((name) => {
    const bytes = readFileSync(join(received, name));
    rmSync(join(received, name));
    return bytes;
  });
}
beforeEach(() => void takeReceived());

const send = (scp, ...args) => runTool(dcmsend, [...address[scp], ...args]);
const dataSetBytes = (bytes) => bytes.subarray(readDicom(bytes).dataSetOffset);
const pixels = (bytes) => readDicom(bytes).dataSet.bytes(Tag.PixelData);

test.each(['CT_small.dcm', 'JPEG2000.dcm', 'MR_small_RLE.dcm', 'test-SR.dcm'])(
  '%s arrives byte for byte',
  async (name) => {
    expect(await send('any', '--max-send-pdu', '4096', sample(name))).toMatchObject({
      code: 0,
      stderr: '',
    });
    expect(takeReceived().map(dataSetBytes)).toEqual([dataSetBytes(readFileSync(sample(name)))]);
  },
);

test.each([
  'MR_small_RLE.dcm',
  'MR_small_jpeg_ls_lossless.dcm',
  'MR_small_bigendian.dcm',
  'image_dfl.dcm',
])(
  "%s reaches an implicit-only peer with the pixels that DCMTK's dcmsend gives it",
  async (name) => {
    await runOk(peer('dcmsend'), [...address.implicit, sample(name)], { env });
    const [expected] = takeReceived();
    expect((await send('implicit', sample(name))).code).toBe(0);
    expect(takeReceived().map((bytes) => pixels(bytes).equals(pixels(expected)))).toEqual([true]);
  },
);

test("exits with DCMTK's codes, and stores as many files", async () => {
  const text = join(scratch, 'text.txt');
  writeFileSync(text, 'not DICOM');
  const [ct, rle, lossy] = ['CT_small.dcm', 'MR_small_RLE.dcm', 'SC_rgb_jpeg_dcmtk.dcm'].map(
    sample,
  );
  const codes = [];
  for (const args of [
    [ct, text],
    ['-nh', ct, text],
    ['-nh', text],
    [scratch],
    [ct, lossy],
    ['-nh', ct, lossy],
    ['+dly', ct, lossy],
    ['-dn', ct, rle],
    ['+crf', join(scratch, 'absent', 'report'), ct],
    ['+f', sample('ExplVR_LitEndNoMeta.dcm')],
  ]) {
    const { code } = await run(peer('dcmsend'), [...address.uncompressed, ...args], { env });
    const expected = [code, takeReceived().length];
    expect(
      [(await send('uncompressed', ...args)).code, takeReceived().length],
      args.join(' '),
    ).toEqual(expected);
    codes.push(code);
  }
  expect(codes).toEqual([22, 0, 23, 21, 62, 0, 0, 62, 43, 0]);
  expect((await runTool(dcmsend, ['127.0.0.1', String(await freePort()), ct])).code).toBe(61);
  expect((await send('any', '-nip', '-dn', rle)).code).toBe(22);
  expect((await send('any', sample('MR_truncated.dcm'))).code).toBe(22);
});

test("the report is DCMTK's", async () => {
  const path = join(scratch, 'report');
  const args = [
    '-nh',
    '+crf',
    path,
    ...['CT_small.dcm', 'SC_rgb_jpeg_dcmtk.dcm', 'MR_small_RLE.dcm'].map(sample),
  ];
  const read = () => readFileSync(path, 'utf8').replace(/^(Current Date|Dataset Size).*/gm, '$1');
  await runOk(peer('dcmsend'), [...address.uncompressed, ...args], { env });
  const expected = read();
  rmSync(path);
  await send('uncompressed', ...args);
  expect(read()).toBe(expected);
});

test('130 SOP classes in nested directories take two associations', async () => {
  const folder = temporaryDirectory();
  mkdirSync(join(folder, 'deep'));
  writeFileSync(join(folder, 'notes.txt'), 'not DICOM');
  for (let number = 1; number <= 130; number++) {
    const dataSet = DataSet.of({
      SOPClassUID: `2.25.${number}`,
      SOPInstanceUID: `2.25.1${number}`,
    });
    writeFileSync(
      join(folder, 'deep', `${number}.dcm`),
      writeDicom({ dataSet, transferSyntax: TransferSyntax.ExplicitVRLittleEndian }),
    );
  }
  const args = ['-v', '+sd', '+r', '+sp', '*.dcm', folder];
  expect((await send('any', ...args)).stderr).toContain('Number of associations   : 2');
  expect(takeReceived()).toHaveLength(130);
  expect((await send('any', '-ma', ...args)).stderr).toContain('2 files need another association');
  expect(takeReceived()).toHaveLength(128);
});

test("sends the files that DCMTK's DICOMDIR lists", async () => {
  const folder = temporaryDirectory();
  mkdirSync(join(folder, 'IMAGES'));
  for (const name of ['CT', 'MR'])
    copyFileSync(sample(`${name}_small.dcm`), join(folder, 'IMAGES', name));
  await runOk(peer('dcmgpdir'), ['+I', '+r', 'IMAGES'], { cwd: folder });
  expect(await send('any', '+rd', join(folder, 'DICOMDIR'))).toMatchObject({ code: 0, stderr: '' });
  expect(takeReceived()).toHaveLength(2);
});

test('lists its decoders without a peer', async () => {
  expect((await runTool(dcmsend, ['--list-decoders'])).stdout).toContain('- RLE Lossless');
});
