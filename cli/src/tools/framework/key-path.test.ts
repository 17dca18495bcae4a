import { DataSet, toDicomJson } from '@gantry/dicom';
import { describe, expect, it } from 'vitest';
import { applyKey } from './key-path.ts';

describe('a key on the command line', () => {
  it.each([
    [
      ['PatientName=A=B', '0010,0020', '(0028,0010)=5'],
      { PatientName: 'A=B', PatientID: null, Rows: 5 },
    ],
    [
      ['ImageType=A\\B', 'EncapsulatedDocument=0a\\ff'],
      { ImageType: ['A', 'B'], EncapsulatedDocument: Buffer.of(10, 255) },
    ],
    [['(0040,0100)[1].Modality=CT'], { ScheduledProcedureStepSequence: [{}, { Modality: 'CT' }] }],
    [
      ['ContentSequence[1]', 'ContentSequence[*].UID=1.2'],
      { ContentSequence: [{ UID: '1.2' }, { UID: '1.2' }] },
    ],
  ])('%j sets what it names', (keys, expected) => {
    const dataSet = new DataSet();
    for (const key of keys) applyKey(dataSet, key);
    expect(toDicomJson(dataSet)).toEqual(toDicomJson(DataSet.of(expected)));
  });

  it.each([
    ['PatientNam=A', /neither gggg,eeee nor a keyword/],
    ['ContentSequence.UID=1', /needs an item number/],
    ['PatientID[0].UID=1', /is no sequence/],
    ['Rows=many', /not a valid US/],
    ['0011,1001=x', /no VR/],
  ])('%s is refused', (key, message) => {
    expect(() => applyKey(new DataSet(), key)).toThrow(message);
  });
});
