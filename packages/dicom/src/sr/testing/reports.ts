import { DataSet, SopClass } from '../../index.ts';

export const code = (value, meaning, more = {}) => [
  { CodeValue: value, CodingSchemeDesignator: '99TEST', CodeMeaning: meaning, ...more },
];

export const refer = (sopClass, uid, more = {}) => [
  { ReferencedSOPClassUID: sopClass, ReferencedSOPInstanceUID: uid, ...more },
];

export const item = (type, name, values = {}, children = undefined, relationship = 'CONTAINS') => ({
  RelationshipType: relationship,
  ValueType: type,
  ConceptNameCodeSequence: name && code('C1', name),
  ContentSequence: children,
  ...values,
});

export const text = (name, value, relationship = 'CONTAINS', children = undefined) =>
  item('TEXT', name, { TextValue: value }, children, relationship);

export const measurement = (name, value, more = {}) =>
  item('NUM', name, {
    MeasuredValueSequence: [
      { NumericValue: value, MeasurementUnitsCodeSequence: code('mm', 'millimeter'), ...more },
    ],
  });

export const link = (...position) => ({
  RelationshipType: 'INFERRED FROM',
  ReferencedContentItemIdentifier: position,
});

export function report(children, more = {}) {
  return DataSet.of({
    SOPClassUID: SopClass.Comprehensive3DSRStorage,
    SOPInstanceUID: '1.2.3.9.9',
    StudyInstanceUID: '1.2.3',
    SeriesInstanceUID: '1.2.3.9',
    Modality: 'SR',
    PatientName: 'TEST^ALPHA^M',
    PatientID: 'ID1',
    PatientBirthDate: '19700101',
    PatientSex: 'F',
    ReferringPhysicianName: null,
    StudyDate: '20200101',
    StudyTime: '010203',
    StudyID: 'S1',
    AccessionNumber: 'A1',
    Manufacturer: 'Maker',
    SeriesNumber: 3,
    InstanceNumber: 4,
    ContentDate: '20200103',
    ContentTime: '040506',
    CompletionFlag: 'COMPLETE',
    VerificationFlag: 'UNVERIFIED',
    ReferencedPerformedProcedureStepSequence: null,
    PerformedProcedureCodeSequence: null,
    ValueType: 'CONTAINER',
    ContinuityOfContent: 'SEPARATE',
    ConceptNameCodeSequence: code('T1', 'Title'),
    ContentSequence: children,
    ...more,
  });
}

const CT = SopClass.CTImageStorage;
const longText = {
  ...text('Long', 'Several\r\nlines, and\nmore than forty characters\rin all'),
  ObservationDateTime: '20200102030405',
  ObservationUID: '1.7',
};
const selectedFrom = item(
  'IMAGE',
  undefined,
  { ReferencedSOPSequence: refer(CT, '1.2.3.1.1') },
  undefined,
  'SELECTED FROM',
);

const everyValue = [
  text('Short', `<&> "q" 'a' é`),
  longText,
  item('CODE', 'Code', { ConceptCodeSequence: code('V', 'Value', { CodingSchemeVersion: '1' }) }),
  item('CODE', 'Long code', {
    ConceptCodeSequence: code(undefined, 'Long', { LongCodeValue: '12345678901234567890' }),
  }),
  item('CODE', 'URN', { ConceptCodeSequence: code(undefined, 'Urn', { URNCodeValue: 'urn:x:y' }) }),
  measurement('Size', '1.5', {
    FloatingPointValue: 1.5,
    RationalNumeratorValue: 3,
    RationalDenominatorValue: 2,
  }),
  item('NUM', 'Unknown', {
    MeasuredValueSequence: [],
    NumericValueQualifierCodeSequence: code('NAN', 'Not a number'),
  }),
  item('DATE', 'Date', { Date: '20200102' }),
  item('TIME', 'Time', { Time: '030405' }),
  item('DATETIME', 'Moment', { DateTime: '20200102030405' }),
  item('UIDREF', 'UID', { UID: '1.2.3.4' }),
  item('PNAME', 'Name', { PersonName: 'TEST^BETA^M^DR^JR' }),
  item(
    'SCOORD',
    'Outline',
    { GraphicType: 'POLYLINE', GraphicData: [1.1, 2, 3, 4], FiducialUID: '1.6' },
    [selectedFrom],
  ),
  item('SCOORD3D', 'Marks', {
    GraphicType: 'MULTIPOINT',
    GraphicData: [1.5, 2, 3, 4, 5, 6],
    ReferencedFrameOfReferenceUID: '1.5',
  }),
  item('TCOORD', 'Samples', { TemporalRangeType: 'SEGMENT', ReferencedSamplePositions: [1, 2] }),
  item('TCOORD', undefined, { TemporalRangeType: 'BEGIN', ReferencedDateTime: '20200102030405' }),
  item('COMPOSITE', 'Earlier', {
    ReferencedSOPSequence: refer(SopClass.BasicTextSRStorage, '1.4'),
  }),
  item('IMAGE', 'Image', {
    ReferencedSOPSequence: refer(SopClass.EnhancedCTImageStorage, '1.4', {
      ReferencedFrameNumber: [1, 2, 3],
      ReferencedSOPSequence: refer(SopClass.GrayscaleSoftcopyPresentationStateStorage, '1.41'),
      ReferencedRealWorldValueMappingInstanceSequence: refer(
        SopClass.RealWorldValueMappingStorage,
        '1.42',
      ),
    }),
  }),
  item('WAVEFORM', 'ECG', {
    ReferencedSOPSequence: refer(SopClass.TwelveLeadECGWaveformStorage, '1.4', {
      ReferencedWaveformChannels: [1, 2, 3, 4],
    }),
  }),
];

const listOf = (series) => [
  {
    StudyInstanceUID: '1.2.3',
    ReferencedSeriesSequence: [
      {
        SeriesInstanceUID: series,
        RetrieveAETitle: 'ARCHIVE',
        RetrieveLocationUID: '1.9',
        StorageMediaFileSetID: 'SET',
        StorageMediaFileSetUID: '1.8',
        ReferencedSOPSequence: refer(CT, `${series}.1`, {
          PurposeOfReferenceCodeSequence: code('P', 'Purpose'),
        }),
      },
    ],
  },
];

/** Every value type, relationship layout and header attribute that the SR tools know. */
export function richReport() {
  const remarks = [
    text('Property', 'short', 'HAS PROPERTIES'),
    { ...longText, RelationshipType: 'HAS PROPERTIES' },
    text('Deep', 'deep', 'HAS PROPERTIES', [text('Modifier', 'm', 'HAS CONCEPT MOD')]),
    link(1, 2),
  ];
  const finding = text('Finding', 'found', 'CONTAINS', remarks);
  const template = [{ MappingResource: 'DCMR', TemplateIdentifier: '1410' }];
  const children = [
    item(
      'CODE',
      'Language',
      { ConceptCodeSequence: code('en', 'English') },
      undefined,
      'HAS CONCEPT MOD',
    ),
    ...everyValue,
    item('CONTAINER', 'Prose', { ContinuityOfContent: 'CONTINUOUS' }, [
      ...everyValue,
      text('Noted', 'noted', 'CONTAINS', [remarks[0], link(1, 2)]),
    ]),
    item(
      'CONTAINER',
      undefined,
      { ContinuityOfContent: 'SEPARATE', ContentTemplateSequence: template },
      [finding],
    ),
  ];
  return report(children, {
    SpecificCharacterSet: 'ISO_IR 100',
    ContentTemplateSequence: [
      {
        MappingResource: 'DCMR',
        MappingResourceUID: '1.2.840.10008.8.1.1',
        TemplateIdentifier: '1500',
      },
    ],
    ...{
      InstanceCreationDate: '20200101',
      InstanceCreationTime: '010200',
      InstanceCreatorUID: '1.3',
    },
    ...{
      ManufacturerModelName: 'Model',
      DeviceSerialNumber: 'Serial',
      SoftwareVersions: ['1', '2'],
    },
    ...{
      ReferringPhysicianName: 'TEST^GAMMA',
      IssuerOfPatientID: 'GENERAL',
      TimezoneOffsetFromUTC: '+0100',
    },
    ...{
      PatientSize: '1.7',
      PatientWeight: '70',
      StudyDescription: 'Study',
      ProtocolName: 'Protocol',
    },
    ...{ SeriesDate: '20200101', SeriesTime: '010203', SeriesDescription: 'Series' },
    ...{
      PreliminaryFlag: 'FINAL',
      CompletionFlagDescription: 'Done',
      VerificationFlag: 'VERIFIED',
    },
    VerifyingObserverSequence: [code('O', 'Observer'), []].map((identity) => ({
      VerifyingObserverName: 'TEST^DELTA',
      VerifyingOrganization: 'General',
      VerificationDateTime: '20200104050607',
      VerifyingObserverIdentificationCodeSequence: identity,
    })),
    CodingSchemeIdentificationSequence: [
      { CodingSchemeDesignator: '99TEST', CodingSchemeUID: '1.99', CodingSchemeName: 'Tests' },
    ],
    CurrentRequestedProcedureEvidenceSequence: listOf('1.2.3.1'),
    PertinentOtherEvidenceSequence: listOf('1.2.3.2'),
    PredecessorDocumentsSequence: listOf('1.2.3.3'),
    IdenticalDocumentsSequence: listOf('1.2.3.4'),
    ReferencedInstanceSequence: refer(CT, '1.44', {
      PurposeOfReferenceCodeSequence: code('P', 'Purpose'),
    }),
  });
}

/** Content items with one fault each, and the options of dsrdump that let each pass. */
export const faultyItems = {
  'no relationship type': [{ ...text('X', 'x'), RelationshipType: undefined }, '-Er'],
  'a forbidden relationship': [text('X', 'x', 'HAS PROPERTIES'), '-Ec'],
  'an unknown value type': [item('OTHER', 'X'), ''],
  'no text': [item('TEXT', 'X'), '-Ee'],
  'an empty text': [text('X', ''), '-Ev -Ee'],
  'no concept name': [text(undefined, 'x'), '-Ee'],
  'a date with dashes': [item('DATE', 'X', { Date: '2020-01-02' }), '-Ev -Ee -Dv'],
  'a code without meaning': [item('CODE', 'X', { ConceptCodeSequence: code('a', '') }), '-Ev -Ee'],
  'no unit': [item('NUM', 'X', { MeasuredValueSequence: [{ NumericValue: '1' }] }), '-Ee'],
  'a circle of one point': [
    item('SCOORD', 'X', { GraphicType: 'CIRCLE', GraphicData: [1, 2] }),
    '-Ev -Ee',
  ],
  'an image of no image class': [
    item('IMAGE', 'X', { ReferencedSOPSequence: refer('1.2.3', '1.2') }),
    '-Ev -Ee',
  ],
};
