import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  DataSet,
  DicomError,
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

describe('the reader', () => {
  it('names the element and the offset where data is cut short', () => {
    const bytes = hex('08006000 4353 0200 4354 10001000 504e 0800 415e');
    expect(() => readDataSet(bytes, explicit)).toThrow(
      '(0010,0010) PatientName at offset 10: the data ends at offset 20, after 2 of 8 bytes',
    );
  });

  it('notices a cut anywhere but between top-level elements', () => {
    fc.assert(
      fc.property(dataSets, fc.nat(), (dataSet, position) => {
        const bytes = writeDataSet(dataSet);
        const cut = bytes.subarray(0, position % bytes.length);
        const whole = dataSet.elements.some((_, count) =>
          writeDataSet(DataSet.from(dataSet.elements.slice(0, count))).equals(cut),
        );
        const errors = [];
        readDataSet(cut, explicit, { onError: (error) => errors.push(error.code) });
        expect(errors).toEqual(whole ? [] : ['truncated']);
      }),
    );
  });

  it('answers damaged bytes with a DicomError or a usable data set', () => {
    const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
    const syntaxes = fc.constantFrom(...nativeSyntaxes);
    fc.assert(
      fc.property(dataSets, syntaxes, damage, (dataSet, transferSyntax, changes) => {
        const bytes = writeDicom({ dataSet, transferSyntax });
        for (const [at, byte] of changes) bytes[128 + (at % (bytes.length - 128))] = byte;
        try {
          const object = readDicom(bytes);
          toDicomJson(object.dataSet);
          writeDicom(object);
        } catch (error) {
          expect(error).toBeInstanceOf(DicomError);
        }
      }),
      { numRuns: 400 },
    );
  });

  it.each(nativeSyntaxes.slice(0, 3))('recognises a raw data set in %s', (syntax) => {
    const bytes = writeDataSet(DataSet.of({ Modality: 'CT' }), syntax);
    expect(readDicom(bytes).transferSyntax).toBe(syntax);
    expect(() => readDicom(bytes, { format: 'file' })).toThrow(/DICM is missing/);
  });

  it('takes US or SS in implicit VR from Pixel Representation', () => {
    const bytes = hex('28000301 02000000 0100 28002001 02000000 30f8');
    expect(readDataSet(bytes, implicit).number(Tag.PixelPaddingValue)).toBe(-2000);
  });

  it('stops after a tag, before any damage', () => {
    const bytes = hex('08006000 4353 0200 4354 10001000 504e ff00');
    expect(readDataSet(bytes, explicit, { stopAfter: Tag.Modality }).size).toBe(1);
    expect(readDataSet(bytes, explicit, { stopAfter: Tag.Manufacturer }).size).toBe(1);
  });

  it.each([
    ['assumeEvenLength', '08006000 4353 0100 4354 10002000 4c4f 0200 3120'],
    ['assumeImplicitVr', '08006000 02000000 4354 10002000 4c4f 0200 3120'],
    [
      'replaceWrongDelimiters',
      '08004011 5351 0000 ffffffff feff0de0 00000000 10002000 4c4f 0200 3120',
    ],
    [
      'undefinedLengthBinaryAsSequence',
      '09000110 4f42 0000 ffffffff feffdde0 00000000 10002000 4c4f 0200 3120',
    ],
  ])('reads faulty data only with %s', (option, text) => {
    expect(() => readDataSet(hex(text), explicit)).toThrow(DicomError);
    expect(readDataSet(hex(text), explicit, { [option]: true }).string(Tag.PatientID)).toBe('1');
  });

  it('refuses an element that runs past its item', () => {
    const bytes = hex('08004011 10000000 feff00e0 08000000 10002000 02000000 3120');
    expect(() => readDataSet(bytes, implicit)).toThrow(/PatientID at offset 16: it runs past/);
  });

  it('names the limit that is exceeded', () => {
    const nested = hex('400030a7 ffffffff feff00e0 ffffffff'.repeat(65));
    expect(() => readDataSet(nested, implicit)).toThrow(/maxDepth \(64\)/);
    const dataSet = DataSet.of({ Modality: 'CT', PixelData: Buffer.alloc(100_000) });
    const file = writeDicom({ dataSet, transferSyntax: nativeSyntaxes[3] });
    for (const limit of ['maxInflatedBytes', 'maxValueLength', 'maxElements']) {
      const limits = { [limit]: limit === 'maxElements' ? 1 : 1000 };
      expect(() => readDicom(file, { limits })).toThrow(limit);
    }
  });
});
