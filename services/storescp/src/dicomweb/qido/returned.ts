import {
  type DicomJson,
  type Keyword,
  stringifyDicomJson,
  Tag,
  tagToHex,
  vrOf,
} from '@gantry/dicom';
import { computedAttributes } from '../../index/query/computed.ts';
import { type Level, reaches } from '../../index/query/levels.ts';
import type { Match } from '../../search/search.ts';
import { urlOf, withBulkLinks } from '../links.ts';

/** PS3.18 tables 10.6.3-3 to 10.6.3-5. The first list is returned even without values. */
const defaults: [Level, Keyword[], Keyword[]][] = [
  [
    'STUDY',
    [
      'StudyDate',
      'StudyTime',
      'AccessionNumber',
      'ModalitiesInStudy',
      'ReferringPhysicianName',
      'PatientName',
      'PatientID',
      'PatientBirthDate',
      'PatientSex',
      'StudyInstanceUID',
      'StudyID',
      'NumberOfStudyRelatedSeries',
      'NumberOfStudyRelatedInstances',
    ],
    ['StudyDescription', 'IssuerOfPatientID'],
  ],
  [
    'SERIES',
    ['Modality', 'SeriesInstanceUID', 'SeriesNumber', 'NumberOfSeriesRelatedInstances'],
    [
      'SeriesDescription',
      'SeriesDate',
      'SeriesTime',
      'BodyPartExamined',
      'PerformedProcedureStepStartDate',
      'PerformedProcedureStepStartTime',
      'RequestAttributesSequence',
    ],
  ],
  [
    'IMAGE',
    ['SOPClassUID', 'SOPInstanceUID', 'InstanceNumber', 'AvailableTransferSyntaxUID'],
    ['Rows', 'Columns', 'BitsAllocated', 'NumberOfFrames'],
  ],
];

export interface Returned {
  always: number[];
  ifPresent: number[];
  all: boolean;
}

/** What a search returns of its level, and of those above that its path leaves open. */
export function returnedAttributes(
  top: Level,
  level: Level,
  asked: readonly number[],
  all: boolean,
): Returned {
  const shown = defaults.filter(([each]) => reaches(each, top) && reaches(level, each));
  const computed = computedAttributes.filter((each) => all && reaches(level, each.level));
  const common: Keyword[] = [
    'StudyInstanceUID',
    'SeriesInstanceUID',
    'InstanceAvailability',
    'TimezoneOffsetFromUTC',
  ];
  return {
    always: [
      ...shown.flatMap(([, required]) => required.map((keyword) => Tag[keyword])),
      ...computed.map(({ tag }) => tag),
    ],
    ifPresent: [
      ...[...common, ...shown.flatMap(([, , optional]) => optional)].map((keyword) => Tag[keyword]),
      ...asked,
    ],
    all,
  };
}

export function resultText(
  { attributes, uids }: Match,
  returned: Returned,
  baseUrl: string,
): string {
  const result: DicomJson = returned.all ? { ...attributes } : {};
  for (const tag of returned.always)
    result[tagToHex(tag)] = attributes[tagToHex(tag)] ?? { vr: vrOf(tag) };
  for (const name of returned.ifPresent.map(tagToHex))
    if (attributes[name]) result[name] = attributes[name];
  const url = urlOf(baseUrl, uids);
  result[tagToHex(Tag.SpecificCharacterSet)] = { vr: 'CS', Value: ['ISO_IR 192'] };
  result[tagToHex(Tag.RetrieveURL)] = { vr: 'UR', Value: [url] };
  return withBulkLinks(stringifyDicomJson(result), url);
}
