import { readFileSync } from 'node:fs';
import { readDicom, Tag } from '@gantry/dicom';
import { describe, expect, it } from 'vitest';
import { python } from '../../../../test/support/peers.ts';
import {
  conformanceErrors,
  elementsOf,
  insideOk,
  outside,
  outsideOk,
  sampleFiles,
  scratch,
  words,
} from '../testing/dcmtk.ts';
import { runTool } from '../testing/run-tool.ts';
import { run } from './main.ts';

const samples = await sampleFiles();
const { directory, path, put } = scratch();
const [ours, theirs] = ['ours', 'theirs'].map(path);

await python(
  `import os, random, sys
from PIL import Image
os.chdir(sys.argv[1]); random.seed(1)
rgb = Image.frombytes('RGB', (7, 5), random.randbytes(105))
rgb.save('colour.jpg', comment='hello',  exif=b'Exif\\0\\0MM\\0*\\0\\0\\0\\x08\\0\\0\\0\\0\\0\\0')
rgb.save('progressive.jpg', progressive=True); rgb.convert('L').save('grey.jpg'); rgb.save('rgb.jpg', keep_rgb=True)
for mode in ['RGB', 'RGBA', 'L', 'P', '1']:
    rgb.convert(mode).save(mode + '.bmp'); rgb.convert(mode).save(mode + '.png')
rgb.quantize(4).save('P2.png', bits=2)
Image.frombytes('I;16', (7, 5), random.randbytes(70)).save('I16.png')`,
  [directory],
);

put(
  'eye.xml',
  `<data-set xfer="1.2.840.10008.1.2.1"><element tag="0020,0062" vr="CS">L</element>
  <sequence tag="0022,0015" vr="SQ"><item><element tag="0008,0100" vr="SH">409898007</element>
  <element tag="0008,0102" vr="SH">SCT</element><element tag="0008,0104" vr="LO">Fundus Camera</element>
  </item></sequence></data-set>`,
);
put('ct.dcm', readFileSync(samples.named('CT_small.dcm')));

const argsOf = (line) =>
  words(line).map((word) => (/^\w+\.(jpg|bmp|png|xml|dcm)$/.test(word) ? path(word) : word));

/** UIDs and times are made up; Gantry adds Modality and Laterality, and codes "Eye" correctly. */
const comparable = (file) =>
  elementsOf(file).filter(
    (line) =>
      !/\[(2\.25|1\.2\.276)\.|\(0008,00(23|2a|33)\)|\[OT\]|\(0020,0060\)|\[Eye\]|\[81745001\]|\(0028,2112\)/.test(
        line,
      ),
  );

describe('img2dcm', () => {
  it.each([
    'colour.jpg',
    '-rc colour.jpg',
    'progressive.jpg',
    '-nsc colour.jpg colour.jpg',
    '-nsc grey.jpg',
    '-vlp colour.jpg -k PatientName=TEST^ALPHA -k Laterality=L',
    '-oph -dx eye.xml grey.jpg',
    '-sef ct.dcm -ii grey.jpg',
    '-stf ct.dcm -e +g grey.jpg',
    '-i BMP RGB.bmp',
    '-i BMP RGBA.bmp',
    '-i BMP P.bmp',
    '-i BMP 1.bmp',
    '-i BMP -nsc L.bmp L.bmp',
  ])('makes the valid twin of what DCMTK makes with %s', async (line) => {
    outsideOk('img2dcm', [...argsOf(line), theirs]);
    await insideOk(run, [...argsOf(line), ours]);
    const withoutGroupLengths = (lines) => lines.filter((one) => !one.includes(',0000)'));
    expect(withoutGroupLengths(comparable(ours))).toEqual(withoutGroupLengths(comparable(theirs)));
    expect(conformanceErrors(ours)).toEqual([]);
  });

  it('holds the pixels that Pillow sees in each PNG and JPEG', async () => {
    const names = [
      'RGB.png',
      'RGBA.png',
      'L.png',
      'P.png',
      'P2.png',
      '1.png',
      'I16.png',
      'rgb.jpg',
      'grey.jpg',
    ];
    for (const name of names) {
      await insideOk(run, [path(name), path(`${name}.dcm`)]);
      if (name.endsWith('png')) expect(conformanceErrors(path(`${name}.dcm`)), name).toEqual([]);
    }
    const source = `import sys, numpy, pydicom
from PIL import Image
for path in sys.argv[1:]:
    image = Image.open(path)
    image = image.convert({'P': 'RGB', 'RGBA': 'RGB', '1': 'L'}.get(image.mode, image.mode))
    pixels = pydicom.dcmread(path + '.dcm').pixel_array.astype(int)
    print(abs(pixels - numpy.asarray(image)).max() <= path.endswith('jpg'))`;
    expect(words((await python(source, names.map(path))).replaceAll('\n', ' '))).toEqual(
      names.map(() => 'True'),
    );
  });

  it('takes from a template all but its instance and its pixels', async () => {
    const { dataSet } = readDicom(
      await insideOk(run, argsOf('-df ct.dcm -ii -k PatientName=TÉST grey.jpg -')),
    );
    const tags = [
      Tag.PatientID,
      Tag.PatientName,
      Tag.InstanceNumber,
      Tag.Rows,
      Tag.PixelPaddingValue,
    ];
    expect(tags.map((tag) => dataSet.string(tag))).toEqual(['1CT1', 'TÉST', '2', '5', undefined]);
    expect(dataSet.string(Tag.SOPInstanceUID)).toMatch(/^2\.25\./);
  });

  it.each([
    '-dp progressive.jpg',
    '-jf rgb.jpg',
    '-i1 grey.jpg',
    '-i2 grey.jpg',
    '-oph grey.jpg',
    'grey.jpg grey.jpg',
    '-i BMP grey.jpg',
  ])('fails as DCMTK does with %s', async (line) => {
    const args = [...argsOf(line), path('none')];
    expect([(await runTool(run, args)).code, outside('img2dcm', args).code]).toEqual([1, 1]);
  });
});
