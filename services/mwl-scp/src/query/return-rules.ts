import { type DataSet, Tag } from '@gantry/dicom';
import { buildResponse, type QueryKey } from '@gantry/dicom/matching';

/** The type 1, 2 and 2C attributes of a step's item: PS3.4 table K.6-1. */
const REQUIRED_IN_STEP = [
  Tag.Modality,
  Tag.ScheduledStationAETitle,
  Tag.ScheduledProcedureStepStartDate,
  Tag.ScheduledProcedureStepStartTime,
  Tag.ScheduledPerformingPhysicianName,
  Tag.ScheduledProcedureStepID,
  Tag.ScheduledStationName,
  Tag.ScheduledProcedureStepLocation,
  Tag.RequestedContrastAgent,
  Tag.PreMedication,
];

/** The response to one worklist item, by the return key types of PS3.4 table K.6-1. */
export function worklistResponse(keys: readonly QueryKey[], item: DataSet, timeZone: string) {
  const response = buildResponse(keys, item, timeZone);
  dropEmptyOfPair(response, Tag.RequestedProcedureDescription, Tag.RequestedProcedureCodeSequence);
  const stepKey = keys.find(({ tag }) => tag === Tag.ScheduledProcedureStepSequence);
  for (const step of response.items(Tag.ScheduledProcedureStepSequence)) {
    if (!stepKey?.itemKeys) {
      for (const tag of REQUIRED_IN_STEP) if (!step.has(tag)) step.set(tag, null);
    }
    dropEmptyOfPair(step, Tag.ScheduledProcedureStepDescription, Tag.ScheduledProtocolCodeSequence);
  }
  return response;
}

/** One of a description and its code is enough (type 1C), and neither may be present but empty. */
function dropEmptyOfPair(dataSet: DataSet, description: number, codes: number): void {
  const codesAreEmpty = dataSet.has(codes) && dataSet.items(codes).length === 0;
  if (codesAreEmpty) dataSet.delete(codes);
  else if (dataSet.string(description) === undefined) dataSet.delete(description);
}
