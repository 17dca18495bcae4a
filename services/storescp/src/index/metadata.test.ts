import {
  characterSetOf,
  DataSet,
  readDataSet,
  stringifyDicomJson,
  Tag,
  TransferSyntax,
  toDicomJson,
  valueElement,
  writeDataSet,
} from '@gantry/dicom';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { metadataOf } from './metadata.ts';

it('lets nothing of one image into the metadata of the next', () => {
  const place = { studyInstanceUid: '1.2', seriesInstanceUid: '1.3' };
  const attributes = fc.record({
    SpecificCharacterSet: fc.constantFrom('ISO_IR 100', 'ISO_IR 144'),
    PatientName: fc.constantFrom(Buffer.of(0xc4, 0x42), Buffer.from('AB'), ''),
    InstanceNumber: fc.nat(3),
    ROIContourSequence: fc.constantFrom([], [{ ReferencedROINumber: 1 }]),
  });
  fc.assert(
    fc.property(attributes, (values) => {
      const syntax = TransferSyntax.ExplicitVRLittleEndian;
      const { PatientName, ...rest } = values;
      const written = DataSet.of({ ...rest, StudyInstanceUID: '1.2', SeriesInstanceUID: '1.3' });
      const dataSet = readDataSet(writeDataSet(written, syntax), syntax);
      const characterSet = characterSetOf([values.SpecificCharacterSet]);
      dataSet.put({
        ...valueElement(Tag.PatientName, 'PN', Buffer.from(PatientName)),
        characterSet,
      });
      expect(metadataOf(dataSet, place)).toBe(stringifyDicomJson(toDicomJson(dataSet)));
    }),
  );
});
