import { type DataSet, describeTag, Tag } from '@gantry/dicom';
import { type OrderChanged, StepStatus } from '@gantry/proto';
import { HttpError, resourceId } from '@gantry/runtime';
import { attributesOf, textOf } from '../steps/attributes.ts';
import { STATUSES } from '../steps/status.ts';

/** The terms of PS3.3 C.4.10 that the feed has no status for. */
const SYNONYMS: Record<string, string> = {
  READY: 'ARRIVED',
  DEPARTED: 'COMPLETED',
  CANCELLED: 'CANCELED',
};

/** The order that a worklist file stands for. The same study and step make the same order again. */
export function importedOrder(item: DataSet, defaultIssuer: string): OrderChanged {
  const steps = item.items(Tag.ScheduledProcedureStepSequence);
  const lacking = [Tag.PatientID, Tag.StudyInstanceUID].find((tag) => !textOf(item, tag));
  const missing = steps.length === 0 ? Tag.ScheduledProcedureStepSequence : lacking;
  if (missing) throw new HttpError(422, `${describeTag(missing)} is absent or empty`);
  const identity = {
    issuer: textOf(item, Tag.IssuerOfPatientID) || defaultIssuer,
    id: textOf(item, Tag.PatientID),
  };
  const studyInstanceUid = textOf(item, Tag.StudyInstanceUID);
  const stepIds = steps.map((step) => textOf(step, Tag.ScheduledProcedureStepID));
  return {
    orderId: resourceId('WorklistFile', identity.issuer, identity.id, studyInstanceUid, ...stepIds),
    version: Date.now(),
    encounterId: '',
    cameWith: undefined,
    movedFrom: undefined,
    patient: {
      identity,
      name: textOf(item, Tag.PatientName),
      birthDate: textOf(item, Tag.PatientBirthDate),
      sex: textOf(item, Tag.PatientSex),
    },
    steps: steps.map((step) => {
      const term = textOf(step, Tag.ScheduledProcedureStepStatus);
      return {
        studyInstanceUid,
        stepId: textOf(step, Tag.ScheduledProcedureStepID),
        accessionNumber: textOf(item, Tag.AccessionNumber),
        requestedProcedureId: textOf(item, Tag.RequestedProcedureID),
        status:
          StepStatus[STATUSES.find((it) => it === term || it === SYNONYMS[term]) ?? 'SCHEDULED'],
        modality: textOf(step, Tag.Modality),
        stationAeTitles: step.strings(Tag.ScheduledStationAETitle),
        startDate: textOf(step, Tag.ScheduledProcedureStepStartDate),
        startTime: textOf(step, Tag.ScheduledProcedureStepStartTime),
        attributes: attributesOf(item, [Tag.ScheduledProcedureStepSequence]),
        stepAttributes: attributesOf(step),
      };
    }),
  };
}
