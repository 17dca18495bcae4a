import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bufferSource, DataSet, readHeader, TransferSyntax, writeDicom } from '../index.ts';
import { dataSets } from '../testing/arbitraries.ts';
import { exactFloatText, floatText } from './float-text.ts';
import { dumpDataSet, dumpDicom } from './index.ts';

describe('a dump', () => {
  it('decodes text, and does not load pixels that were left in their source', async () => {
    const dataSet = DataSet.of({
      SpecificCharacterSet: 'ISO_IR 100',
      PatientName: 'TÉST^ALPHA',
      PixelData: Buffer.alloc(64),
    });
    const file = writeDicom({ dataSet, transferSyntax: TransferSyntax.ExplicitVRLittleEndian });
    const dump = dumpDicom(await readHeader(bufferSource(file)));
    expect(dump).toContain(
      '(0010,0010) PN [TÉST^ALPHA]                             #  10, 1 PatientName\n',
    );
    expect(dump).toContain(
      '(7fe0,0010) OW (not loaded)                             #  64, 1 PixelData\n',
    );
  });

  it('gives every element of any data set a line', () => {
    fc.assert(
      fc.property(dataSets, (dataSet) => {
        const lines = dumpDataSet(dataSet, { quote: 'octal' }).match(
          /^ *\((?!fffe)\w{4},\w{4}\) /gm,
        );
        expect(lines?.length ?? 0).toBe([...dataSet.walk()].length);
      }),
    );
  });

  // As DCMTK 3.6.7 prints them.
  it.each([
    [Math.fround(1.1), 9, '1.10000002'],
    [Math.fround(179.0358), 9, '179.0357971'],
    [Math.fround(1e-7), 9, '1.00000001e-07'],
    [1.1, 17, '1.1000000000000001'],
    [-1 / 3, 17, '-0.3333333333333333'],
    [1e22, 17, '1e+22'],
  ])('spells %d with %d digits as %s', (value, precision, text) => {
    expect(floatText(value, precision)).toBe(text);
  });

  it('has a spelling of every double that reads back exactly', () => {
    const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
    fc.assert(fc.property(finite, (value) => Object.is(Number(exactFloatText(value)), value)));
  });
});
