import {
  DataSet,
  DicomError,
  type DicomJson,
  fromDicomJson,
  type Keyword,
  Tag,
  tagToHex,
  toDicomJson,
} from '@gantry/dicom';

export const studyKeywords: Keyword[] = [
  'StudyDate',
  'StudyTime',
  'AccessionNumber',
  'IssuerOfAccessionNumberSequence',
  'ReferringPhysicianName',
  'TimezoneOffsetFromUTC',
  'StudyDescription',
  'ProcedureCodeSequence',
  'PhysiciansOfRecord',
  'NameOfPhysiciansReadingStudy',
  'AdmittingDiagnosesDescription',
  'ReferencedStudySequence',
  'IssuerOfPatientIDQualifiersSequence',
  'PatientBirthTime',
  'OtherPatientIDsSequence',
  'OtherPatientNames',
  'PatientAge',
  'PatientSize',
  'PatientWeight',
  'EthnicGroup',
  'Occupation',
  'AdditionalPatientHistory',
  'PatientComments',
  'StudyInstanceUID',
  'StudyID',
  'AdmissionID',
  'RequestingService',
];

export const seriesKeywords: Keyword[] = [
  'SeriesDate',
  'SeriesTime',
  'Modality',
  'Manufacturer',
  'InstitutionName',
  'TimezoneOffsetFromUTC',
  'StationName',
  'SeriesDescription',
  'InstitutionalDepartmentName',
  'PerformingPhysicianName',
  'OperatorsName',
  'ManufacturerModelName',
  'ReferencedPerformedProcedureStepSequence',
  'BodyPartExamined',
  'ProtocolName',
  'PatientPosition',
  'SeriesInstanceUID',
  'SeriesNumber',
  'Laterality',
  'PerformedProcedureStepStartDate',
  'PerformedProcedureStepStartTime',
  'PerformedProcedureStepID',
  'PerformedProcedureStepDescription',
  'RequestAttributesSequence',
];

export const MAX_INLINE_BYTES = 1024;

/** JSON text that PostgreSQL takes as jsonb, which has no NUL. */
export function jsonb(value: unknown): string {
  return JSON.stringify(value, (_, member: unknown) =>
    typeof member === 'string' ? member.replaceAll('\0', '') : member,
  );
}

function pick(dataSet: DataSet, keywords: readonly Keyword[]): DicomJson {
  const elements = keywords.flatMap((keyword) => dataSet.get(Tag[keyword]) ?? []);
  return toDicomJson(DataSet.from(elements), { maxInlineBytes: MAX_INLINE_BYTES });
}

export const studyAttributes = (dataSet: DataSet) => pick(dataSet, studyKeywords);
export const seriesAttributes = (dataSet: DataSet) => pick(dataSet, seriesKeywords);

/** An IS value that fits PostgreSQL's integer. */
export function integerOf(dataSet: DataSet, tag: number): number | null {
  const value = dataSet.number(tag);
  return value !== undefined && Number.isInteger(value) && Math.abs(value) < 2 ** 31 ? value : null;
}

/** Indexed attributes as a data set. One that cannot be encoded is left out, and harms no other. */
export function readLeniently(attributes: DicomJson, names = Object.keys(attributes)): DataSet {
  const dataSet = new DataSet();
  for (const name of names) {
    if (!attributes[name]) continue;
    try {
      const single = fromDicomJson({ [name]: attributes[name] }, { bulkData: () => undefined });
      for (const element of single) dataSet.put(element);
    } catch (error) {
      if (!(error instanceof DicomError)) throw error;
    }
  }
  return dataSet;
}

const describingTags = [...studyKeywords, ...seriesKeywords].map((keyword) => Tag[keyword]);
export const describingNames = describingTags.map(tagToHex);

/** Which of the study's and the series' attributes an image has a value for. */
export function describedBy(dataSet: DataSet): string {
  return describingTags
    .map((tag) => {
      const element = dataSet.get(tag);
      const size =
        element?.kind === 'value'
          ? element.bytes.length
          : element?.kind === 'sequence' && element.items.length;
      return size ? 1 : 0;
    })
    .join('');
}
