import { type DataSet, describeTag, Tag } from '@gantry/dicom';
import { isHollow } from '@gantry/dicom/matching';

const IN_ITEM = [Tag.RequestedProcedureID, Tag.StudyInstanceUID, Tag.PatientName, Tag.PatientID];
const IN_STEP = [
  Tag.ScheduledStationAETitle,
  Tag.ScheduledProcedureStepStartDate,
  Tag.ScheduledProcedureStepStartTime,
  Tag.Modality,
  Tag.ScheduledProcedureStepID,
];
const IN_CODE = [Tag.CodeValue, Tag.CodingSchemeDesignator];
const IN_REFERENCE = [Tag.ReferencedSOPClassUID, Tag.ReferencedSOPInstanceUID];

/** Why a worklist file cannot give every type 1 return key of PS3.4 annex K; else undefined. */
export function incompleteness(item: DataSet): string | undefined {
  const [step, second] = item.items(Tag.ScheduledProcedureStepSequence);
  if (!step || second) {
    return `${describeTag(Tag.ScheduledProcedureStepSequence)} must have exactly one item`;
  }
  const references = [Tag.ReferencedStudySequence, Tag.ReferencedPatientSequence];
  return (
    lacking([step], IN_STEP) ??
    undescribed(step, Tag.ScheduledProcedureStepDescription, Tag.ScheduledProtocolCodeSequence) ??
    lacking([item], IN_ITEM) ??
    undescribed(item, Tag.RequestedProcedureDescription, Tag.RequestedProcedureCodeSequence) ??
    lacking(
      references.flatMap((tag) => item.items(tag)),
      IN_REFERENCE,
    )
  );
}

function lacking(dataSets: readonly DataSet[], tags: readonly number[]): string | undefined {
  const tag = tags.find((tag) => dataSets.some((dataSet) => dataSet.text(tag) === undefined));
  return tag === undefined ? undefined : `${describeTag(tag)} is absent or empty`;
}

/** One of the two must have a value, and neither may be present without one. */
function undescribed(dataSet: DataSet, description: number, codes: number): string | undefined {
  if (!dataSet.has(codes)) return lacking([dataSet], [description]);
  const items = dataSet.items(codes);
  if (items.every(isHollow)) return `${describeTag(codes)} is present but empty`;
  return (
    lacking(items, IN_CODE) ?? lacking([dataSet], dataSet.has(description) ? [description] : [])
  );
}
