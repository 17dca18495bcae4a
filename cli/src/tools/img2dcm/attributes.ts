import { convertCharacterSet, DataSet, Tag } from '@gantry/dicom';
import { unmappableOf } from '../framework/charset-options.ts';
import { loadDicom } from '../framework/dicom-files.ts';
import { inputDefaults, type ToolContext, ToolError } from '../framework/index.ts';
import { loadXml } from '../framework/xml-input-options.ts';
import type { Settings } from './options.ts';

const STUDY_TAGS = [
  Tag.PatientName,
  Tag.PatientID,
  Tag.IssuerOfPatientID,
  Tag.PatientSex,
  Tag.PatientBirthDate,
  Tag.StudyInstanceUID,
  Tag.StudyDate,
  Tag.StudyTime,
  Tag.ReferringPhysicianName,
  Tag.StudyID,
  Tag.AccessionNumber,
];
const SERIES_TAGS = [Tag.SeriesInstanceUID, Tag.SeriesNumber, Tag.Manufacturer];
/** These belong to the template's own instance. */
const NOT_COPIED = [Tag.SOPInstanceUID, Tag.DigitalSignaturesSequence, Tag.MACParametersSequence];

async function loadTemplate(settings: Settings, context: ToolContext): Promise<DataSet> {
  const { template } = settings;
  if (!template) return new DataSet();
  if (!template.xml) return loadDicom(context, template.path, inputDefaults()).dataSet;
  const { readDicomXml } = await import('@gantry/dicom/xml');
  const options = { ...settings, warn: context.log.warn, readFile: context.readInput };
  return loadXml(context, template.path, (xml) => readDicomXml(xml, options)).dataSet;
}

function join(dataSet: DataSet, source: DataSet, settings: Settings): void {
  const tags = [...STUDY_TAGS, ...(settings.source?.series ? SERIES_TAGS : [])];
  const taken = DataSet.from(tags.flatMap((tag) => source.get(tag) ?? []));
  const term = (settings.template ? dataSet : source).text(Tag.SpecificCharacterSet);
  if (term) convertCharacterSet(taken, term, unmappableOf(settings));
  // Nothing of the template's patient may stay beside the new one's identity.
  for (const tag of tags) dataSet.delete(tag);
  for (const element of taken) dataSet.put(element);
}

/** What the template and the study or series file give the new image. */
export async function startingAttributes(
  settings: Settings,
  context: ToolContext,
): Promise<DataSet> {
  const dataSet = await loadTemplate(settings, context);
  for (const tag of NOT_COPIED) dataSet.delete(tag);
  const source =
    settings.source && loadDicom(context, settings.source.path, inputDefaults()).dataSet;
  if (source) join(dataSet, source, settings);
  if (settings.nextInstance) {
    const number = (source ?? dataSet).number(Tag.InstanceNumber);
    if (number === undefined) throw new ToolError('there is no Instance Number to increase');
    dataSet.set(Tag.InstanceNumber, number + 1);
  }
  return dataSet;
}
