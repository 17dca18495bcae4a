import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  DataSet,
  readDataSet,
  readDicom,
  Tag,
  TransferSyntax,
  toDicomJson,
  writeDataSet,
  writeDicom,
} from '../index.ts';
import { dataSets, hex, nativeSyntaxes } from '../testing/arbitraries.ts';

const { ImplicitVRLittleEndian: implicit, ExplicitVRLittleEndian: explicit } = TransferSyntax;
const syntaxes = fc.constantFrom(...nativeSyntaxes);

describe('the writer', () => {
  it.each([
    [implicit, '10001000 04000000 415e4220 28001000 02000000 0201'],
    [explicit, '10001000 504e 0400 415e4220 28001000 5553 0200 0201'],
    [TransferSyntax.ExplicitVRBigEndian, '00100010 504e 0004 415e4220 00280010 5553 0002 0102'],
  ])('lays out elements in tag order as PS3.5 section 7.1 does, in %s', (syntax, bytes) => {
    const dataSet = DataSet.of({ Rows: 0x0102, PatientName: 'A^B' });
    expect(writeDataSet(dataSet, syntax)).toEqual(hex(bytes));
  });

  it('writes sequences in either length form', () => {
    const dataSet = DataSet.of({ ReferencedImageSequence: [{ ReferencedSOPInstanceUID: '1.2' }] });
    const uid = '08005511 04000000 312e3200';
    expect(writeDataSet(dataSet, implicit)).toEqual(
      hex(`08004011 14000000 feff00e0 0c000000 ${uid}`),
    );
    expect(writeDataSet(dataSet, implicit, { lengths: 'undefined' })).toEqual(
      hex(`08004011 ffffffff feff00e0 ffffffff ${uid} feff0de0 00000000 feffdde0 00000000`),
    );
  });

  it('keeps every value through any syntax', () => {
    fc.assert(
      fc.property(dataSets, syntaxes, (dataSet, transferSyntax) => {
        const read = readDicom(writeDicom({ dataSet, transferSyntax }));
        expect(read.transferSyntax).toBe(transferSyntax);
        expect(toDicomJson(read.dataSet)).toEqual(toDicomJson(dataSet));
      }),
    );
  });

  it('gives the same bytes after a detour through another syntax', () => {
    fc.assert(
      fc.property(dataSets, syntaxes, syntaxes, (dataSet, first, second) => {
        const bytes = writeDataSet(dataSet, first);
        const detour = readDataSet(writeDataSet(readDataSet(bytes, first), second), second);
        expect(writeDataSet(detour, first)).toEqual(bytes);
      }),
    );
  });

  it.each([
    ['an odd length', '10001000 504e 0300 415e42'],
    ['tags out of order, and repeated', '10002000 4c4f 0000 10001000 504e 0000 10001000 504e 0000'],
    ['a wrong group length', '10000000 554c 0400 63000000 10001000 504e 0000'],
    ['a VR of the future', '09000110 5a5a 0000 02000000 0102'],
    ['two blanks for a VR', '09000110 2020 0200 0102'],
    [
      'a UN sequence',
      `09000110 554e 0000 ffffffff feff00e0 0a000000 10002000 02000000 3120 feffdde0 00000000`,
    ],
  ])('writes back %s as it came', (_, text) => {
    expect(writeDataSet(readDataSet(hex(text), explicit), explicit)).toEqual(hex(text));
  });

  it('recalculates a group length once the data set changes', () => {
    const dataSet = readDataSet(hex('10000000 04000000 63000000'), implicit);
    expect(writeDataSet(dataSet.set(Tag.PatientID, '1'), implicit)).toEqual(
      hex('10000000 04000000 0a000000 10002000 02000000 3120'),
    );
  });

  it('writes a value too long for its VR as UN, which still reads as numbers', () => {
    const dataSet = DataSet.of({ ContourData: Array(20_000).fill(1.25) });
    const read = readDataSet(writeDataSet(dataSet), explicit);
    expect(read.get(Tag.ContourData).vr).toBe('UN');
    expect(read.numbers(Tag.ContourData)).toEqual(Array(20_000).fill(1.25));
  });

  it('pads a file to a multiple', () => {
    fc.assert(
      fc.property(dataSets, (dataSet) => {
        const padding = { file: 256, item: 16 };
        const bytes = writeDicom({ dataSet, transferSyntax: explicit }, { padding });
        expect(bytes.length % 256).toBe(0);
        for (const item of readDicom(bytes).dataSet.items(Tag.ContentSequence)) {
          expect((item.length ?? 0) % 16).toBe(0);
        }
      }),
      { numRuns: 30 },
    );
  });

  it('refuses a change of syntax that needs a codec', () => {
    const dataSet = new DataSet().setFragments(Tag.PixelData, [Buffer.alloc(0), hex('0102')]);
    const object = { dataSet, transferSyntax: TransferSyntax.RLELossless };
    expect(readDicom(writeDicom(object)).dataSet.fragments()[1]).toEqual(hex('0102'));
    for (const transferSyntax of [explicit, TransferSyntax.JPEG2000]) {
      expect(() => writeDicom(object, { transferSyntax })).toThrow(/needs a codec/);
    }
  });

  it('refuses a value that does not fit its VR without quoting it', () => {
    for (const Rows of [70000, -1, 1.5, 'secret']) {
      expect(() => DataSet.of({ Rows })).toThrow(
        /^\(0028,0010\) Rows: the value is not a valid US$/,
      );
    }
  });

  it('fits any number into the 16 characters of a DS', () => {
    fc.assert(
      fc.property(fc.double({ noNaN: true, min: -1e300, max: 1e300 }), (value) => {
        const dataSet = DataSet.of({ SliceLocation: value });
        expect(dataSet.string(Tag.SliceLocation).length).toBeLessThanOrEqual(16);
        const error = Math.abs(dataSet.number(Tag.SliceLocation) - value);
        expect(error).toBeLessThanOrEqual(Math.abs(value) * 1e-8);
      }),
    );
  });
});
