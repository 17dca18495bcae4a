import { randomBytes, randomInt } from 'node:crypto';
import { DataSet, generateUid, SopClass } from '@gantry/dicom';
import { formatSegment, formatTimestamp, newControlId } from '@gantry/hl7';

/** One made-up CT exam of a water phantom. */
export interface SyntheticExam {
  patientId: string;
  familyName: string;
  givenName: string;
  birthDate: string;
  accessionNumber: string;
  studyInstanceUid: string;
  seriesInstanceUid: string;
  stationAeTitle: string;
  traceId: string;
}

export function syntheticExam(fields: Partial<SyntheticExam> = {}): SyntheticExam {
  const number = randomInt(1e9, 1e10);
  return {
    patientId: `DEMO${number}`,
    familyName: 'DEMO',
    givenName: 'PHANTOM',
    birthDate: '19700101',
    accessionNumber: `A${number}`,
    studyInstanceUid: generateUid(),
    seriesInstanceUid: generateUid(),
    stationAeTitle: 'DEMO_CT',
    traceId: randomBytes(16).toString('hex'),
    ...fields,
  };
}

/** An ORM^O01. With `parentSpanId`, a ZTC segment puts it in the exam's trace. */
export function orderMessage(exam: SyntheticExam, parentSpanId?: string): string {
  const now = formatTimestamp(new Date());
  const { accessionNumber: number } = exam;
  return [
    formatSegment('MSH', {
      ...{ 3: 'DEMO_RIS', 4: 'DEMO', 5: 'GANTRY', 6: 'DEMO', 7: now },
      ...{ 9: ['ORM', 'O01', 'ORM_O01'], 10: newControlId(), 11: 'P', 12: '2.5.1' },
    }),
    formatSegment('PID', {
      3: exam.patientId,
      5: [exam.familyName, exam.givenName],
      7: exam.birthDate,
      8: 'O',
    }),
    formatSegment('PV1', { 2: 'O', 19: `V${number}` }),
    formatSegment('ORC', { 1: 'NW', 2: number, 3: number, 5: 'SC', 7: ['', '', '', now] }),
    formatSegment('OBR', {
      ...{ 1: '1', 2: number, 3: number, 4: ['CTQA', 'CT water phantom', 'L'] },
      ...{ 18: number, 19: number, 20: number, 24: 'CT' },
    }),
    formatSegment('ZDS', { 1: [exam.studyInstanceUid, exam.stationAeTitle] }),
    parentSpanId ? formatSegment('ZTC', { 1: `00-${exam.traceId}-${parentSpanId}-01` }) : '',
  ].join('');
}

export function patientAttributes(exam: SyntheticExam) {
  return {
    PatientName: `${exam.familyName}^${exam.givenName}`,
    PatientID: exam.patientId,
    PatientBirthDate: exam.birthDate,
    PatientSex: 'O',
  };
}

/** A water disc in air, with a dense rod that moves from slice to slice. */
function phantom(size: number, slice: number): Buffer {
  const pixels = new Uint16Array(size * size).map((_, index) => {
    const [x, y] = [(index % size) / size - 0.5, Math.floor(index / size) / size - 0.5];
    if (Math.hypot(x - 0.2 * Math.cos(slice), y - 0.2 * Math.sin(slice)) < 0.06) return 1900;
    return Math.hypot(x, y) < 0.42 ? 1024 : 24;
  });
  return Buffer.from(pixels.buffer);
}

export function ctImage(exam: SyntheticExam, slice: number, size = 256): DataSet {
  const now = formatTimestamp(new Date());
  return DataSet.of({
    ...patientAttributes(exam),
    ImageType: ['ORIGINAL', 'PRIMARY', 'AXIAL'],
    SOPClassUID: SopClass.CTImageStorage,
    SOPInstanceUID: generateUid(),
    StudyDate: now.slice(0, 8),
    StudyTime: now.slice(8, 14),
    TimezoneOffsetFromUTC: '+0000',
    AccessionNumber: exam.accessionNumber,
    Modality: 'CT',
    StudyDescription: 'CT water phantom',
    SeriesDescription: 'Axial',
    StudyInstanceUID: exam.studyInstanceUid,
    SeriesInstanceUID: exam.seriesInstanceUid,
    SeriesNumber: 1,
    InstanceNumber: slice,
    ImagePositionPatient: [-128, -128, slice * 5],
    ImageOrientationPatient: [1, 0, 0, 0, 1, 0],
    FrameOfReferenceUID: `${exam.seriesInstanceUid}.1`,
    SamplesPerPixel: 1,
    PhotometricInterpretation: 'MONOCHROME2',
    Rows: size,
    Columns: size,
    PixelSpacing: [256 / size, 256 / size],
    BitsAllocated: 16,
    BitsStored: 12,
    HighBit: 11,
    PixelRepresentation: 0,
    WindowCenter: 0,
    WindowWidth: 2000,
    RescaleIntercept: -1024,
    RescaleSlope: 1,
    PixelData: phantom(size, slice),
  });
}
