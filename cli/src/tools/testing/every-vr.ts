import { DataSet, SopClass } from '@gantry/dicom';

const PRIVATE_VALUES = {
  FL: [1.1, 1e-7, 179.0358],
  FD: [0.1, 1e22, 1.5],
  OF: [1, 2],
  OD: [2],
  OL: [1, 2],
  SV: [-5, 6],
  UV: [2n ** 63n],
  UN: Buffer.from('abcd'),
  OW: Buffer.from('abcd'),
  OB: Buffer.alloc(5000, 7),
  UT: 'long '.repeat(1000).trim(),
  US: null,
  UR: 'http://example.org/a',
  SS: Array.from({ length: 60 }, (_, index) => index - 30),
};

export function everyVr() {
  const dataSet = DataSet.of({
    SpecificCharacterSet: 'ISO_IR 100',
    SOPClassUID: SopClass.SecondaryCaptureImageStorage,
    SOPInstanceUID: '1.2',
    ImageType: ['A', '', 'B'],
    PatientName: 'TÉST^ALPHA^M=X^Y',
    PatientID: 'ID1',
    OtherPatientIDsSequence: [{ PatientID: 'ID2', IssuerOfPatientIDQualifiersSequence: [] }, {}],
    ImageComments: `a<b>\r\n"'&\\ ${'x'.repeat(80)}`,
    FrameIncrementPointer: [0x00181063, 0x00181065],
  }).set(0x00110010, 'GANTRY TEST', 'LO');
  for (const [index, [vr, value]] of Object.entries(PRIVATE_VALUES).entries())
    dataSet.set(0x00111001 + index, value, vr);
  return dataSet;
}
