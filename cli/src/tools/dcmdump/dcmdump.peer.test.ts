import { mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { basename } from 'node:path';
import { DataSet, TransferSyntax, writeDicom } from '@gantry/dicom';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { both, outsideOk, sampleFiles, scratch, words } from '../testing/dcmtk.ts';
import { everyVr } from '../testing/every-vr.ts';
import { runTool } from '../testing/run-tool.ts';
import { run } from './main.ts';

const samples = await sampleFiles();
const { directory, path, put } = scratch();
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

async function expectSame(args, code = 0) {
  const [ours, theirs] = await both('dcmdump', run, args);
  expect(ours).toEqual(theirs);
  expect(ours.code).toBe(code);
}

describe('dcmdump prints what DCMTK prints', () => {
  it("for all of pydicom's files, and counts those that neither can read", async () => {
    await expectSame(['+F', ...samples.all, samples.named('dicomdirtests/DICOMDIR')], 4);
  });

  const some = [
    put('vr.dcm', everyVr()),
    ...['CT_small.dcm', 'SC_rgb_rle.dcm', 'rtplan.dcm'].map(samples.named),
  ];

  it.each([
    '+L +Qo',
    '+T +Qn',
    '+C',
    '+C +T',
    '-M -Un',
    '-M +R 5',
    '+U8',
    '+uc',
    '-dc',
    '+st 0010,0010',
    '+sb PatientName',
    '+P PatientID +P 0002,0010 +p',
    '+Fs +P Rows -s',
  ])('with %s', (options) => expectSame([...words(options), ...some]));

  it('for floating point numbers', async () => {
    const doubles = fc
      .sample(fc.double({ min: -1e30, max: 1e30, noNaN: true }), 300)
      .filter((value) => Math.abs(value) > 1e-30);
    const decimals = fc.sample(fc.integer(), 300).map((value) => value / 1000);
    const values = [...doubles, ...decimals];
    await expectSame([
      '+L',
      put('floats.dcm', DataSet.of({ GraphicData: values, DiffusionGradientOrientation: values })),
    ]);
  });

  it('for bare data sets and directories', async () => {
    await expectSame(['-f', '-tb', samples.named('ExplVR_BigEndNoMeta.dcm')]);
    await expectSame(['+fo', samples.named('ExplVR_BigEndNoMeta.dcm')], 1);
    await expectSame(['-td', samples.named('MR_small_implicit.dcm')]);
    await expectSame(['+sd', '+r', '+sp', '615?', '+F', samples.named('dicomdirtests')]);
  });

  it('for a private element of undefined length that the dictionary calls a text', async () => {
    const creator = `0900 1000 0c000000 ${Buffer.from('GEMS_IDEN_01').toString('hex')}`;
    const file = put('private.dcm', hex(`${creator} 0900 0110 ffffffff feffdde0 00000000`));
    await expectSame(['-f', '-ti', file], 1);
    await expectSame(['-f', '-ti', '+sq', '+P', '0009,0010', file]);
  });

  it('for a file too large to be read whole', async () => {
    const dataSet = DataSet.of({ Rows: 1, PixelData: Buffer.alloc(33 * 2 ** 20, 'abc') });
    await expectSame([
      put('large.dcm', writeDicom({ dataSet, transferSyntax: TransferSyntax.ExplicitVRBigEndian })),
    ]);
  });

  const ID = '1000 2000 4c4f 0200 4142';
  it.each([
    ['+ae', '1000 1000 504e 0100 4120 1000 2000 4c4f 0200 4142'],
    ['-ev', '1000 2000 5553 0200 4142'],
    ['-vr', `1000 1000 02000000 4142 ${ID}`],
    ['-ui', `4000 30a7 554e 0000 ffffffff feff00e0 0a000000 ${ID} feffdde0 00000000`],
    [
      '+rd',
      `4000 30a7 5351 0000 ffffffff feff00e0 ffffffff ${ID} feffdde0 00000000 feffdde0 00000000`,
    ],
    ['+oi', `1100 0110 4f42 0000 ffffffff feff00e0 0a000000 ${ID} feffdde0 00000000`],
    ['+vi', `2800 1030 4f57 0000 12000000 feff00e0 0a000000 ${ID}`],
    [
      '',
      `${ID} 1000 1000 4f42 0000 01000000 41 1000 2000 4c4f 0200 4344 2000 0d00 5549 0400 312e3220`,
    ],
  ])('for a faulty data set with %s', async (option, bytes) => {
    await expectSame([...words(option), '-f', '-te', put('faulty.dcm', hex(bytes))]);
  });
});

describe('dcmdump', () => {
  it('exports the same pixel files as DCMTK', async () => {
    const args = [
      '+W',
      path('raw'),
      ...['MR_small_bigendian.dcm', 'SC_rgb_rle_2frame.dcm'].map(samples.named),
    ];
    const contents = (folder) =>
      readdirSync(path(folder)).map((name) => [name, readFileSync(path(`${folder}/${name}`))]);
    mkdirSync(path('raw'));
    const printed = outsideOk('dcmdump', args);
    renameSync(path('raw'), path('theirs'));
    mkdirSync(path('raw'));
    expect((await runTool(run, args)).stdout).toBe(printed);
    expect(contents('raw')).toEqual(contents('theirs'));
  });

  it('prints the sound part of a damaged file only when asked', async () => {
    const file = readFileSync(samples.named('MR_truncated.dcm'));
    const error = expect.stringMatching(/PixelData at offset \d+/);
    expect(await runTool(run, ['-'], file)).toMatchObject({ code: 1, stdout: '', stderr: error });
    expect(await runTool(run, ['+E', '-'], file)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('PatientName'),
      stderr: error,
    });
    expect(await runTool(run, ['+Ep', '-'], file)).toMatchObject({ code: 0, stderr: error });
  });

  it('skips a directory that it was not told to scan', async () => {
    expect(await runTool(run, [directory])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(basename(directory)),
    });
  });
});
