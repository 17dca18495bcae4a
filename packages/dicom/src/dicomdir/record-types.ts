import { type Keyword, Tag } from '../dictionary/tags.ts';
import { lookupSopClass } from '../uids/sop-classes.ts';

/** The keys of a directory record by their type (PS3.3 annex F.5). */
export interface RecordType {
  name: string;
  /** Type 1: each needs a value. */
  required?: Keyword[];
  /** Type 2: each is there, if only empty. */
  present?: Keyword[];
  /** Types 1C and 3: copied if the file has a value. */
  optional?: Keyword[];
  /** The key that tells the records of one level apart. */
  identity?: number;
  /** Retired from the standard. */
  retired?: boolean;
}

export const PATIENT: RecordType = {
  name: 'PATIENT',
  identity: Tag.PatientID,
  required: ['PatientID'],
  present: ['PatientName'],
};
export const STUDY: RecordType = {
  name: 'STUDY',
  identity: Tag.StudyInstanceUID,
  required: ['StudyDate', 'StudyTime', 'StudyInstanceUID', 'StudyID'],
  present: ['StudyDescription', 'AccessionNumber'],
};
export const SERIES: RecordType = {
  name: 'SERIES',
  identity: Tag.SeriesInstanceUID,
  required: ['Modality', 'SeriesInstanceUID', 'SeriesNumber'],
};

const DATED: Keyword[] = ['InstanceNumber', 'ContentDate', 'ContentTime'];
const DESCRIBED: Keyword[] = ['ContentDescription', 'ContentCreatorName'];

const labelled = (name: string): RecordType => ({
  name,
  required: [...DATED, 'ContentLabel'],
  present: DESCRIBED,
});
const retired = (name: string, key: Keyword): RecordType => ({
  name,
  required: [key],
  retired: true,
});

/** The first pattern that fits the keyword of a SOP class decides. */
const INSTANCE_TYPES: [RegExp, RecordType][] = [
  [
    /^RTDose/,
    {
      name: 'RT DOSE',
      required: ['InstanceNumber', 'DoseSummationType'],
      optional: ['DoseComment'],
    },
  ],
  [
    /^RTStructureSet/,
    {
      name: 'RT STRUCTURE SET',
      required: ['InstanceNumber', 'StructureSetLabel'],
      present: ['StructureSetDate', 'StructureSetTime'],
    },
  ],
  [
    /^RT(Ion)?PlanStorage/,
    {
      name: 'RT PLAN',
      required: ['InstanceNumber', 'RTPlanLabel'],
      present: ['RTPlanDate', 'RTPlanTime'],
    },
  ],
  [
    /Treatment(Summary)?Record/,
    {
      name: 'RT TREAT RECORD',
      required: ['InstanceNumber'],
      present: ['TreatmentDate', 'TreatmentTime'],
    },
  ],
  [/^RT(Beams|Brachy).*DeliveryInstructionStorage$/, { name: 'PLAN' }],
  [/^KeyObject/, { name: 'KEY OBJECT DOC', required: [...DATED, 'ConceptNameCodeSequence'] }],
  [
    /SRStorage$|^ProcedureLog|^(Spectacle|Macular)/,
    {
      name: 'SR DOCUMENT',
      required: [...DATED, 'CompletionFlag', 'VerificationFlag', 'ConceptNameCodeSequence'],
    },
  ],
  [
    /PresentationState|^BasicStructuredDisplay/,
    {
      name: 'PRESENTATION',
      required: [
        'InstanceNumber',
        'ContentLabel',
        'PresentationCreationDate',
        'PresentationCreationTime',
      ],
      present: DESCRIBED,
      optional: ['ReferencedSeriesSequence'],
    },
  ],
  [/WaveformStorage$/, { name: 'WAVEFORM', required: DATED }],
  [
    /^Encapsulated/,
    {
      name: 'ENCAP DOC',
      required: ['InstanceNumber', 'MIMETypeOfEncapsulatedDocument'],
      present: ['ContentDate', 'ContentTime', 'DocumentTitle', 'ConceptNameCodeSequence'],
      optional: ['HL7InstanceIdentifier'],
    },
  ],
  [
    /^MRSpectroscopy/,
    {
      name: 'SPECTROSCOPY',
      required: [
        ...DATED,
        'ImageType',
        'NumberOfFrames',
        'Rows',
        'Columns',
        'DataPointRows',
        'DataPointColumns',
      ],
      optional: ['ReferencedImageEvidenceSequence'],
    },
  ],
  [
    /^RawData/,
    { name: 'RAW DATA', required: ['ContentDate', 'ContentTime'], present: ['InstanceNumber'] },
  ],
  [/SpatialRegistration/, labelled('REGISTRATION')],
  [/^SpatialFiducials/, labelled('FIDUCIAL')],
  [/^RealWorldValueMapping/, labelled('VALUE MAP')],
  [/^SurfaceSegmentation/, labelled('SURFACE')],
  [/^Tractography/, labelled('TRACT')],
  [/^MicroscopyBulk/, labelled('ANNOTATION')],
  [/MeasurementsStorage|^IntraocularLens/, labelled('MEASUREMENT')],
  [/^SurfaceScan/, { name: 'SURFACE SCAN', required: ['ContentDate', 'ContentTime'] }],
  [
    /^Stereometric/,
    { name: 'STEREOMETRIC', required: ['InstanceNumber', 'ContentLabel'], present: DESCRIBED },
  ],
  [
    /^ContentAssessment/,
    {
      name: 'ASSESSMENT',
      required: ['InstanceNumber', 'InstanceCreationDate'],
      present: ['InstanceCreationTime'],
    },
  ],
  [
    /Radiation|^RT(PhysicianIntent|SegmentAnnotation|TreatmentPreparation)/,
    {
      name: 'RADIOTHERAPY',
      required: ['InstanceNumber'],
      present: DESCRIBED,
      optional: ['UserContentLabel', 'UserContentLongLabel'],
    },
  ],
  [
    /^HangingProtocol/,
    {
      name: 'HANGING PROTOCOL',
      required: [
        'HangingProtocolName',
        'HangingProtocolDescription',
        'HangingProtocolLevel',
        'HangingProtocolCreator',
        'HangingProtocolCreationDateTime',
        'HangingProtocolDefinitionSequence',
        'NumberOfPriorsReferenced',
      ],
      present: ['HangingProtocolUserIdentificationCodeSequence'],
    },
  ],
  [
    /^ColorPalette/,
    { name: 'PALETTE', required: ['ContentLabel'], present: ['ContentDescription'] },
  ],
  [
    /^GenericImplant/,
    {
      name: 'IMPLANT',
      required: ['Manufacturer', 'ImplantName', 'ImplantPartNumber'],
      optional: ['ImplantSize'],
    },
  ],
  [
    /^ImplantAssembly/,
    {
      name: 'IMPLANT ASSY',
      required: [
        'ImplantAssemblyTemplateName',
        'ImplantAssemblyTemplateIssuer',
        'ProcedureTypeCodeSequence',
      ],
    },
  ],
  [
    /^ImplantTemplateGroup/,
    {
      name: 'IMPLANT GROUP',
      required: ['ImplantTemplateGroupName', 'ImplantTemplateGroupIssuer'],
      optional: ['ImplantTemplateGroupDescription'],
    },
  ],
  [/^Standalone.*Curve/, retired('CURVE', 'CurveNumber')],
  [/^StandaloneOverlay/, retired('OVERLAY', 'OverlayNumber')],
  [/^StandaloneModalityLUT/, retired('MODALITY LUT', 'LUTNumber')],
  [/^StandaloneVOILUT/, retired('VOI LUT', 'LUTNumber')],
  [/^StoredPrint/, { name: 'STORED PRINT', present: ['InstanceNumber'], retired: true }],
];

const IMAGE: RecordType = {
  name: 'IMAGE',
  required: ['InstanceNumber'],
  optional: ['ImageType', 'ReferencedImageSequence'],
};

/** The record for an instance of this class; undefined if the standard has none. */
export function instanceRecordType(sopClassUid: string): RecordType | undefined {
  const { keyword = '', kind } = lookupSopClass(sopClassUid) ?? {};
  if (!kind) return undefined;
  const special = INSTANCE_TYPES.find(([pattern]) => pattern.test(keyword))?.[1];
  return special ?? (kind === 'image' || kind === 'video' ? IMAGE : undefined);
}
