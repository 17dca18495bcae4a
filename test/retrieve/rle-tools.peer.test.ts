import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readDicom, Tag } from '@gantry/dicom';
import { describe, expect, it } from 'vitest';
import { run as dcmcrle } from '../../cli/src/tools/dcmcrle/main.ts';
import { run as dcmdrle } from '../../cli/src/tools/dcmdrle/main.ts';
import { runTool } from '../../cli/src/tools/testing/run-tool.ts';
import { peer, pydicomData, run, temporaryDirectory } from '../support/index.ts';
import { dcmtk } from './dcmtk.ts';

const samples = join(await pydicomData(), 'test_files');
const directory = temporaryDirectory();
const tools = { dcmcrle, dcmdrle };
let files = 0;

/** Runs Gantry's or DCMTK's command, and returns the path of its output. */
async function convert(maker, name, options, input) {
  const output = join(directory, `${++files}.dcm`);
  const args = [...options.split(' ').filter(Boolean), input, output];
  const { code, stderr } = await (maker === 'Gantry'
    ? runTool(tools[name], args)
    : run(peer(name), args));
  expect(code, stderr).toBe(0);
  return output;
}

const dataSetOf = (path) => readDicom(readFileSync(path)).dataSet;

/** DCMTK's dump of a data set, without what two correct encoders may differ in. */
async function dump(path) {
  const { stdout } = await dcmtk('dcmdump', ['-q', '+L', path]);
  return stdout
    .slice(stdout.indexOf('# Dicom-Data-Set'))
    .split('\n')
    .filter((line) => !/ pi |^\(7fe0,0000|^\(0008,2111|^\(fffc,/.test(line))
    .map((line) =>
      line
        .replace(/\[(2\.25|1\.2\.276\.0\.7230010\.3\.1\.4\.8)[\d.]+\]/, 'new')
        .replace(/ *#[^#]*$/, ''),
    );
}

const uncompressed = [
  'CT_small',
  'MR_small_implicit',
  'MR_small_bigendian',
  'ExplVR_BigEnd',
  'SC_rgb_small_odd',
  'examples_palette',
  'rtdose',
  'image_dfl',
];

describe('dcmcrle', () => {
  it.each(uncompressed)('and DCMTK decode what the other makes of %s', async (name) => {
    const input = join(samples, `${name}.dcm`);
    const pixels = dataSetOf(input).bytes(Tag.PixelData);
    for (const [encoder, decoder] of [
      ['Gantry', 'DCMTK'],
      ['DCMTK', 'Gantry'],
    ]) {
      const restored = await convert(
        decoder,
        'dcmdrle',
        '',
        await convert(encoder, 'dcmcrle', '', input),
      );
      expect(dataSetOf(restored).bytes(Tag.PixelData).equals(pixels)).toBe(true);
    }
  });

  it.each(['', '+ua', '+cs', '+ua +un', '+cs +cd', '-e +g', '-u -g -p', '+fs 4 -ot'])(
    'writes the elements that DCMTK writes with "%s"',
    async (options) => {
      const input = join(samples, 'CT_small.dcm');
      const [own, theirs] = [
        await convert('Gantry', 'dcmcrle', options, input),
        await convert('DCMTK', 'dcmcrle', options, input),
      ];
      expect(await dump(own)).toEqual(await dump(theirs));
      expect(dataSetOf(own).fragments()[0]).toEqual(dataSetOf(theirs).fragments()[0]);
    },
  );

  it.each(['+fs 1', '+fs 1 -ot'])('cuts several frames into fragments with %s', async (options) => {
    const input = await convert(
      'DCMTK',
      'dcmdrle',
      '',
      join(samples, 'SC_rgb_rle_16bit_2frame.dcm'),
    );
    for (const [encoder, decoder] of [
      ['Gantry', 'DCMTK'],
      ['DCMTK', 'Gantry'],
    ]) {
      const compressed = await convert(encoder, 'dcmcrle', options, input);
      expect(dataSetOf(compressed).fragments().length).toBeGreaterThan(3);
      const restored = await convert(decoder, 'dcmdrle', '', compressed);
      expect(
        dataSetOf(restored).bytes(Tag.PixelData).equals(dataSetOf(input).bytes(Tag.PixelData)),
      ).toBe(true);
    }
  });
});

describe('dcmdrle', () => {
  it.each([
    ...['', '+ua', '+br', '+tb', '+ti -F', '-e +g'].map((options) => ['MR_small_RLE', options]),
    ...['SC_rgb_rle_2frame', 'SC_rgb_rle_32bit', 'rtdose_rle', 'CT_small'].map((name) => [
      name,
      '',
    ]),
  ])('writes what DCMTK writes of %s with "%s"', async (name, options) => {
    const input = join(samples, `${name}.dcm`);
    expect(await dump(await convert('Gantry', 'dcmdrle', options, input))).toEqual(
      await dump(await convert('DCMTK', 'dcmdrle', options, input)),
    );
  });
});

it.each([
  ['dcmcrle', 'JPEG2000.dcm'],
  ['dcmcrle', 'MR_small_RLE.dcm'],
  ['dcmcrle', 'liver_1frame.dcm'],
  ['dcmcrle', 'dicomdirtests/DICOMDIR'],
  ['dcmcrle', 'rtplan.dcm'],
  ['dcmdrle', 'JPEG2000.dcm'],
  ['dcmdrle', 'README.txt'],
])("%s has DCMTK's exit code for %s", async (name, file) => {
  const args = [join(samples, file), join(directory, 'refused.dcm')];
  expect((await runTool(tools[name], args)).code).toBe((await run(peer(name), args)).code);
});
