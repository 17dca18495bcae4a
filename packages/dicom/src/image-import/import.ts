import { DataSet } from '../data-set/data-set.ts';
import { describeTag } from '../dictionary/lookup.ts';
import { type Keyword, Tag } from '../dictionary/tags.ts';
import { generateUid } from '../uids/uid.ts';
import type { Writable } from '../write/options.ts';
import { ImageImportError, type Picture } from './picture.ts';
import { setPixels } from './pixel-module.ts';
import { TARGETS, type Target, type TargetName, targetOfClass } from './targets.ts';

export interface ImportOptions {
  /** By default the SOP class of the attributes decides, and without one a secondary capture. */
  target?: TargetName;
  /** Missing type 1 attributes are invented by default, where they can be. */
  type1?: 'invent' | 'require' | 'ignore';
  /** Missing type 2 attributes are added empty by default. */
  type2?: 'insert' | 'require' | 'ignore';
  /** Has the last word on the attributes, before they are checked. */
  override?(dataSet: DataSet): void;
}

/** The Patient, General Study, General Series and General Image Modules. */
const COMMON_TYPE_2: Keyword[] = [
  'PatientName',
  'PatientID',
  'PatientBirthDate',
  'PatientSex',
  'StudyDate',
  'StudyTime',
  'ReferringPhysicianName',
  'StudyID',
  'AccessionNumber',
  'SeriesNumber',
  'InstanceNumber',
  'PatientOrientation',
];

/** Any of these tells which side is shown, or whether there are sides at all. */
const SIDE_TAGS = [
  Tag.Laterality,
  Tag.ImageLaterality,
  Tag.BodyPartExamined,
  Tag.AnatomicRegionSequence,
];

function isEmpty(dataSet: DataSet, tag: number): boolean {
  return dataSet.items(tag).length === 0 && !dataSet.bytes(tag)?.length;
}

function complete(
  dataSet: DataSet,
  target: Target,
  { type1 = 'invent', type2 = 'insert' }: ImportOptions,
): void {
  const missing: number[] = [];
  const defaults = DataSet.of(target.type1);
  for (const element of type1 === 'ignore' ? [] : defaults) {
    if (!isEmpty(dataSet, element.tag)) continue;
    if (type1 === 'invent' && !isEmpty(defaults, element.tag)) dataSet.put(element);
    else if (element.tag !== Tag.Modality || !defaults.has(Tag.ConversionType))
      missing.push(element.tag);
  }
  for (const keyword of type2 === 'ignore' ? [] : [...COMMON_TYPE_2, ...target.type2]) {
    if (dataSet.has(Tag[keyword])) continue;
    if (type2 === 'insert') dataSet.set(Tag[keyword], null);
    else missing.push(Tag[keyword]);
  }
  if (type2 === 'insert' && !SIDE_TAGS.some((tag) => dataSet.has(tag)))
    dataSet.set(Tag.Laterality, null);
  if (missing.length > 0) {
    throw new ImageImportError(
      `these attributes must be given: ${missing.map(describeTag).join(', ')}`,
    );
  }
}

/** Makes a DICOM image of one or more frames. UIDs that `attributes` lacks are generated. */
export function importImage(
  frames: readonly Picture[],
  attributes: DataSet = new DataSet(),
  options: ImportOptions = {},
): Writable {
  const [first] = frames;
  if (!first) throw new ImageImportError('there is no image');
  const dataSet = DataSet.from(attributes.clone());
  const named = options.target ? undefined : dataSet.string(Tag.SOPClassUID);
  const target = named
    ? targetOfClass(named, first, frames.length, dataSet)
    : TARGETS[options.target ?? 'secondaryCapture'](first, frames.length, dataSet);
  if (frames.length > 1 && !target.multiFrame)
    throw new ImageImportError('this SOP class holds only one frame');
  const transferSyntax = setPixels(dataSet, first, frames);
  dataSet.set(Tag.SOPClassUID, target.sopClassUid);
  if (target.multiFrame) dataSet.set(Tag.NumberOfFrames, frames.length);
  for (const tag of [Tag.SOPInstanceUID, Tag.SeriesInstanceUID, Tag.StudyInstanceUID]) {
    if (!dataSet.string(tag)) dataSet.set(tag, generateUid());
  }
  options.override?.(dataSet);
  complete(dataSet, target, options);
  return { dataSet, transferSyntax };
}
