import type { Attributes, DataSet } from '../data-set/data-set.ts';
import { type Keyword, Tag } from '../dictionary/tags.ts';
import { SopClass } from '../uids/sop-classes.ts';
import { generateUid } from '../uids/uid.ts';
import { ImageImportError, type Picture } from './picture.ts';

export type TargetName =
  'secondaryCapture' | 'multiFrameSecondaryCapture' | 'photograph' | 'ophthalmic';

/** What one IOD of PS3.3 asks for beyond the modules that all images have. */
export interface Target {
  sopClassUid: string;
  multiFrame: boolean;
  /** Type 1 attributes, with the value to invent; null if none can be. */
  type1: Attributes;
  type2: Keyword[];
}

const isGrey = (picture: Picture) => picture.samplesPerPixel === 1;

/** The Modality is optional in a secondary capture, but archives and DICOMDIRs need one. */
const CAPTURE: Attributes = { ConversionType: 'WSD', Modality: 'OT' };

function multiFrameCapture(picture: Picture, frames: number, given: DataSet): Target {
  const wide = picture.bitsStored > 8;
  if (wide && !isGrey(picture))
    throw new ImageImportError(
      'a multi-frame secondary capture in colour must have 8 bits a sample',
    );
  const grey = wide
    ? SopClass.MultiFrameGrayscaleWordSecondaryCaptureImageStorage
    : SopClass.MultiFrameGrayscaleByteSecondaryCaptureImageStorage;
  const timed = frames > 1 && !given.has(Tag.FrameIncrementPointer);
  return {
    sopClassUid: isGrey(picture) ? grey : SopClass.MultiFrameTrueColorSecondaryCaptureImageStorage,
    multiFrame: true,
    type1: {
      ...CAPTURE,
      BurnedInAnnotation: 'NO',
      ...(timed && { FrameIncrementPointer: Tag.FrameTime, FrameTime: 1000 }),
      ...(isGrey(picture) && {
        PresentationLUTShape: 'IDENTITY',
        RescaleIntercept: 0,
        RescaleSlope: 1,
        RescaleType: 'US',
      }),
    },
    type2: [],
  };
}

function photograph(picture: Picture): Target {
  if (picture.bitsStored > 8)
    throw new ImageImportError('a VL photograph must have 8 bits a sample');
  return {
    sopClassUid: SopClass.VLPhotographicImageStorage,
    multiFrame: false,
    type1: { ImageType: ['DERIVED', 'SECONDARY'], Modality: 'XC' },
    type2: ['Manufacturer', 'AcquisitionContextSequence', 'LossyImageCompression'],
  };
}

function ophthalmic(picture: Picture): Target {
  if (picture.bitsStored === 12)
    throw new ImageImportError('an ophthalmic photograph must have 8 or 16 bits a sample');
  const now = new Date().toISOString().replace(/\D/g, '');
  return {
    sopClassUid:
      picture.bitsStored === 8
        ? SopClass.OphthalmicPhotography8BitImageStorage
        : SopClass.OphthalmicPhotography16BitImageStorage,
    multiFrame: true,
    type1: {
      ImageLaterality: null,
      AcquisitionDeviceTypeCodeSequence: null,
      Modality: 'OP',
      ImageType: ['ORIGINAL', 'PRIMARY'],
      InstanceNumber: 1,
      ContentDate: now.slice(0, 8),
      ContentTime: now.slice(8, 14),
      AcquisitionDateTime: `${now.slice(0, 14)}+0000`,
      AnatomicRegionSequence: [
        { CodeValue: '81745001', CodingSchemeDesignator: 'SCT', CodeMeaning: 'Eye' },
      ],
      SynchronizationFrameOfReferenceUID: generateUid(),
      SynchronizationTrigger: 'NO TRIGGER',
      AcquisitionTimeSynchronized: 'N',
      FrameIncrementPointer: Tag.FrameTime,
      FrameTime: 0,
      BurnedInAnnotation: 'NO',
      LossyImageCompression: '00',
      ...(isGrey(picture) && { PresentationLUTShape: 'IDENTITY' }),
    },
    type2: [
      'Manufacturer',
      'DetectorType',
      'PatientEyeMovementCommanded',
      'EmmetropicMagnification',
      'IntraOcularPressure',
      'HorizontalFieldOfView',
      'PupilDilated',
      'IlluminationTypeCodeSequence',
      'LightPathFilterTypeStackCodeSequence',
      'ImagePathFilterTypeStackCodeSequence',
      'LensesCodeSequence',
      'RefractiveStateSequence',
    ],
  };
}

export const TARGETS: Record<
  TargetName,
  (picture: Picture, frames: number, given: DataSet) => Target
> = {
  secondaryCapture: () => ({
    sopClassUid: SopClass.SecondaryCaptureImageStorage,
    multiFrame: false,
    type1: CAPTURE,
    type2: [],
  }),
  multiFrameSecondaryCapture: multiFrameCapture,
  photograph,
  ophthalmic,
};

/** The target for the SOP class that the attributes name. Other classes get no additions. */
export function targetOfClass(
  uid: string,
  picture: Picture,
  frames: number,
  given: DataSet,
): Target {
  if (uid === SopClass.SecondaryCaptureImageStorage)
    return TARGETS.secondaryCapture(picture, frames, given);
  if (uid === SopClass.VLPhotographicImageStorage) return photograph(picture);
  const other = {
    sopClassUid: uid,
    multiFrame: frames > 1 || given.has(Tag.NumberOfFrames),
    type1: {},
    type2: [],
  };
  const isCapture = uid.startsWith(`${SopClass.SecondaryCaptureImageStorage}.`);
  const target = isCapture ? multiFrameCapture(picture, frames, given) : other;
  if (target.sopClassUid !== uid)
    throw new ImageImportError('the colours or bit depth of the image do not fit its SOP class');
  return target;
}
