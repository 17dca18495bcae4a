import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  DataSet,
  DicomError,
  fromDicomJson,
  stringifyDicomJson,
  Tag,
  toDicomJson,
} from '../index.ts';
import { dataSets } from '../testing/arbitraries.ts';

describe('DICOM JSON', () => {
  it('has the shapes of PS3.18 annex F', () => {
    const dataSet = DataSet.of({
      ImageType: 'A\\\\C',
      AccessionNumber: '',
      PatientName: 'TEST^ALPHA==てすと',
      PixelSpacing: ' 0.50\\1E1',
      FrameIncrementPointer: Tag.FrameTime,
      ContentSequence: [{}],
    });
    expect(toDicomJson(dataSet)).toEqual({
      '00080008': { vr: 'CS', Value: ['A', null, 'C'] },
      '00080050': { vr: 'SH' },
      '00100010': { vr: 'PN', Value: [{ Alphabetic: 'TEST^ALPHA', Phonetic: 'てすと' }] },
      '00280009': { vr: 'AT', Value: ['00181063'] },
      '00280030': { vr: 'DS', Value: [0.5, 10] },
      '0040A730': { vr: 'SQ', Value: [{}] },
    });
  });

  it('contains a bad number to its own value', () => {
    const dataSet = DataSet.of({ DiffusionBValue: NaN, PixelSpacing: '1,5\\2', Rows: 2 });
    expect(toDicomJson(dataSet)).toEqual({
      '00189087': { vr: 'FD' },
      '00280010': { vr: 'US', Value: [2] },
      '00280030': { vr: 'DS', Value: [null, 2] },
    });
  });

  it('refers to long values by their path', () => {
    const dataSet = DataSet.of({ WaveformSequence: [{ WaveformData: Buffer.alloc(8) }] });
    const json = toDicomJson(dataSet, { maxInlineBytes: 4, bulkDataUri: (path) => path.join('/') });
    expect(json['54000100'].Value).toEqual([
      { 54001010: { vr: 'OW', BulkDataURI: '54000100/0/54001010' } },
    ]);
    expect(() => fromDicomJson(json)).toThrow(/BulkDataURI cannot be resolved/);
  });

  it('prints attributes in tag order', () => {
    const json = toDicomJson(DataSet.of({ StructureSetLabel: '', Modality: '' }));
    expect(stringifyDicomJson(json)).toBe('{"00080060":{"vr":"CS"},"30060002":{"vr":"SH"}}');
  });

  it('reads back what it writes', () => {
    fc.assert(
      fc.property(dataSets, (dataSet) => {
        const json = toDicomJson(dataSet);
        expect(toDicomJson(fromDicomJson(JSON.parse(stringifyDicomJson(json))))).toEqual(json);
      }),
    );
  });

  it.each([
    [{ PatientID: { vr: 'LO' } }, /8 hexadecimal digits/],
    [{ '00100020': { vr: 'LO', value: ['1'] } }, /only vr/],
    [{ '00100020': { vr: 'LO', Value: '1' } }, /must be an array/],
    [{ '00100020': { vr: 'LO', Value: [7] } }, /does not suit LO/],
    [{ '00100020': { vr: 'LO', Value: ['1\\2'] } }, /backslash/],
    [{ '00100010': { vr: 'PN', Value: [{ alphabetic: 'A' }] } }, /Alphabetic/],
    [{ '7FE00010': { vr: 'OB', InlineBinary: '%' } }, /base64/],
  ])('refuses %j', (json, message) => {
    expect(() => fromDicomJson(json)).toThrow(message);
  });

  it('answers any attribute with a data set or a DicomError', () => {
    const vr = fc.constantFrom('PN', 'SQ', 'US', 'DS', 'AT', 'UV', 'OB', 'LO', 'toString');
    fc.assert(
      fc.property(vr, fc.array(fc.jsonValue()), (name, Value) => {
        try {
          fromDicomJson({ '00091001': { vr: name, Value } });
        } catch (error) {
          expect(error).toBeInstanceOf(DicomError);
        }
      }),
    );
  });
});
