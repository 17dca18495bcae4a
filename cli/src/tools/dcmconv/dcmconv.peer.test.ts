import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { deflateSync } from 'node:zlib';
import {
  createFileMeta,
  DataSet,
  readDicom,
  Tag,
  TransferSyntax,
  writeDataSet,
  writeFileHeader,
} from '@gantry/dicom';
import { describe, expect, it } from 'vitest';
import { elementsOf, insideOk, outsideOk, sampleFiles, scratch, words } from '../testing/dcmtk.ts';
import { everyVr } from '../testing/every-vr.ts';
import { runTool } from '../testing/run-tool.ts';
import { run } from './main.ts';

const samples = await sampleFiles();
const { path, put } = scratch();
const [ours, theirs] = [path('ours'), path('theirs')];
const generated = put('vr.dcm', everyVr());

async function convert(options, file) {
  outsideOk('dcmconv', [...options, file, theirs]);
  await insideOk(run, [...options, file, ours]);
}

describe('dcmconv writes the bytes that DCMTK writes', () => {
  const files = [
    generated,
    ...['CT_small.dcm', 'rtplan.dcm', 'MR_small_bigendian.dcm', 'image_dfl.dcm'].map(samples.named),
  ];

  it.each(['+te', '+tb -e', '+ti +g', '+te +g -e', '+tg', '+te -g -ig'])(
    'with %s',
    async (options) => {
      for (const file of files) {
        await convert(['-F', '-p', ...words(options)], file);
        expect(readFileSync(ours).equals(readFileSync(theirs)), basename(file)).toBe(true);
      }
    },
  );
});

describe('DCMTK reads the same elements from its own conversion and from that of dcmconv', () => {
  it("for pydicom's files", async () => {
    const unreadable = /truncated|no_meta\.|SC_rgb_jpeg\.|meta_missing/;
    const files = samples.all.filter(
      (file) => !unreadable.test(file) && readFileSync(file).length < 50_000,
    );
    for (const [index, file] of files.entries())
      await insideOk(run, ['-g', '-e', file, path(`${index}`)]);
    const withoutGroupLengths = (lines) =>
      lines.filter((line) => !/^ *\(\w{4},0000\)|^#|\(Item/.test(line));
    expect(withoutGroupLengths(elementsOf(...files.map((_, index) => path(`${index}`))))).toEqual(
      withoutGroupLengths(elementsOf(...files)),
    );
  });

  it.each(['+td +cl 9', '+U8', '+L1', '+F', '-u'])('with %s', async (options) => {
    await convert(words(options), generated);
    expect(elementsOf(ours)).toEqual(elementsOf(theirs));
  });

  it.each(
    samples.charsets
      .filter((file) => /Arab|Fren|Germ|Greek|Hbrw|Russ|X1|X2|I2/.test(file))
      .map((file) => [basename(file), file]),
  )('with +U8 for %s', async (_, file) => {
    await convert(['+U8', '-g'], file);
    expect(elementsOf(ours)).toEqual(elementsOf(theirs));
  });
});

describe('dcmconv', () => {
  it('pads the file and its items', async () => {
    await insideOk(run, ['+p', '512', '64', generated, ours]);
    const items = outsideOk('dcmdump', [ours]).matchAll(
      /\(Item with explicit length #=\d+\) +# +(\d+)/g,
    );
    expect(readFileSync(ours).length % 512).toBe(0);
    expect([...items].map(([, length]) => Number(length) % 64)).toEqual([0, 0]);
  });

  it('converts a large file in place', async () => {
    const pixels = Buffer.alloc(33 * 2 ** 20, 'abc');
    const file = put('large.dcm', DataSet.of({ BitsAllocated: 16, PixelData: pixels }));
    await insideOk(run, ['+tb', file, file]);
    outsideOk('dcmconv', ['+te', file, theirs]);
    expect(readDicom(readFileSync(theirs)).dataSet.bytes(Tag.PixelData).equals(pixels)).toBe(true);
  });

  it('loses no character unless it is told how', async () => {
    expect(await runTool(run, ['+A7', generated, path('none')])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('PatientName'),
    });
    expect(existsSync(path('none'))).toBe(false);
    const shorter = await insideOk(run, ['+A7', '-Cd', generated, '-']);
    expect(readDicom(shorter).dataSet.string(Tag.PatientName)).toBe('TST^ALPHA^M=X^Y');
    const spelled = await insideOk(run, ['+A7', '-Ct', generated, '-']);
    expect(readDicom(spelled).dataSet.string(Tag.PatientName)).toBe('TEST^ALPHA^M=X^Y');
  });

  it('keeps the offsets of a DICOMDIR true', async () => {
    await insideOk(run, ['-e', '+U8', samples.named('dicomdirtests/DICOMDIR'), ours]);
    const dump = outsideOk('dcmdump', [ours]);
    const numbers = (pattern) => new Set([...dump.matchAll(pattern)].map(([, offset]) => offset));
    expect(numbers(/ up ([1-9]\d*)/g)).toEqual(numbers(/offset=\$(\d+)/g));
    expect(dump.match(/refFileID/g)).toHaveLength(31);
  });

  it('reads a zlib stream, pixels that should be in fragments, and a wrong meta length', async () => {
    const meta = (syntax) => writeFileHeader(createFileMeta({ transferSyntax: syntax }));
    const body = writeDataSet(DataSet.of({ PatientID: 'ID1', PixelData: Buffer.alloc(2) }));
    const shortMeta = meta(TransferSyntax.ExplicitVRLittleEndian).fill(14, 140, 141);
    const cases = {
      '+bz': [meta(TransferSyntax.DeflatedExplicitVRLittleEndian), deflateSync(body)],
      '+pe': [meta(TransferSyntax.RLELossless), body],
      '-ml': [shortMeta, body],
    };
    for (const [option, parts] of Object.entries(cases)) {
      const file = put('faulty', Buffer.concat(parts));
      expect((await runTool(run, ['-F', '+te', file, '-'])).bytes, option).not.toEqual(body);
      expect(await insideOk(run, [option, '-F', '+te', file, '-']), option).toEqual(body);
    }
  });

  it('does not pretend to decompress', async () => {
    const result = await runTool(run, ['+te', samples.named('SC_rgb_rle.dcm'), path('none')]);
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('needs a codec') });
  });
});
