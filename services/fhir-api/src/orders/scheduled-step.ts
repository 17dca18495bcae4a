// A ServiceRequest in the form that the worklist takes.
import {
  formatDate,
  formatPersonName,
  formatTime,
  fromInstant,
  isValidUid,
  uidFromUuid,
} from '@gantry/dicom';
import { type Attribute, type ScheduledStep, StepStatus } from '@gantry/proto';
import { resourceId } from '@gantry/runtime';
import { DICOM_UID, systemOfScheme } from '../formats/codes.ts';
import { objectsAt, type Resource, textAt, textsAt } from '../formats/json.ts';
import { refusal } from '../formats/outcome.ts';
import { modalityOf, procedureName } from './imaging-request.ts';

/** A request that is a draft or on hold has no step. */
const stepStatuses: Record<string, StepStatus | undefined> = {
  active: StepStatus.SCHEDULED,
  completed: StepStatus.COMPLETED,
  revoked: StepStatus.CANCELED,
  'entered-in-error': StepStatus.CANCELED,
};

const priorities: Record<string, string | undefined> = {
  routine: 'ROUTINE',
  urgent: 'HIGH',
  asap: 'HIGH',
  stat: 'STAT',
};

/** An LO value. */
const longString = (text = '') => [...text.replace(/[\\\p{Cc}]/gu, ' ')].slice(0, 64).join('');

const attributes = (values: Record<string, string | undefined>): Attribute[] =>
  Object.entries(values)
    .filter(([, value]) => value)
    .map(([keyword, value]) => ({ keyword, values: [longString(value)], items: [] }));

function procedureCode(request: Resource, keyword: string): Attribute[] {
  for (const coding of objectsAt(request, 'code', 'concept', 'coding')) {
    const scheme = Object.keys(systemOfScheme).find((one) => systemOfScheme[one] === coding.system);
    const code = textAt(coding, 'code') ?? '';
    if (!scheme || !code || code.length > 16) continue;
    const item = attributes({
      CodeValue: code,
      CodingSchemeDesignator: scheme,
      CodeMeaning: textAt(coding, 'display') ?? procedureName(request),
    });
    return [{ keyword, values: [], items: [{ attributes: item }] }];
  }
  return [];
}

function identifierOf(request: Resource, type: string): string | undefined {
  const typed = objectsAt(request, 'identifier').find((one) =>
    textsAt(one, 'type', 'coding', 'code').includes(type),
  );
  return textAt(typed, 'value');
}

/** What the request does not give derives from its id, and so is the same at every update. */
function numbersOf(request: Resource) {
  const digest = resourceId('ServiceRequest', 'fhir', String(request.id));
  const generated = `F${digest.slice(0, 15).toUpperCase()}`;
  const accessionNumber = identifierOf(request, 'ACSN') ?? generated;
  const uid = objectsAt(request, 'identifier').find(({ system }) => system === DICOM_UID);
  const studyInstanceUid = textAt(uid, 'value')?.replace(/^urn:oid:/, '') ?? uidFromUuid(digest);
  const refuse = (message: string) =>
    refusal(422, 'business-rule', message, 'ServiceRequest.identifier');
  if (accessionNumber.length > 16 || /[\\\p{Cc}]/u.test(accessionNumber)) {
    throw refuse('an accession number has at most 16 characters, and no backslash');
  }
  if (!isValidUid(studyInstanceUid)) throw refuse(`the value of ${DICOM_UID} must be a DICOM UID`);
  return { accessionNumber, studyInstanceUid, stepId: generated, requestedProcedureId: generated };
}

function startOf(request: Resource, timeZone: string) {
  const start =
    textAt(request, 'occurrenceDateTime') ??
    textAt(request, 'occurrencePeriod', 'start') ??
    textAt(request, 'occurrenceTiming', 'event');
  if (!start) return { startDate: '', startTime: '' };
  if (!start.includes('T')) {
    return { startDate: `${start.replaceAll('-', '')}0101`.slice(0, 8), startTime: '000000' };
  }
  const local = fromInstant(new Date(start.replace(/:60(?=[.Z+-])/, ':59')), timeZone);
  return { startDate: formatDate(local), startTime: formatTime(local) };
}

export function stepsOf(request: Resource, timeZone: string): ScheduledStep[] {
  const status = stepStatuses[String(request.status)];
  if (!status) return [];
  const [reason] = objectsAt(request, 'reason', 'concept');
  const requester = textAt(request, 'requester', 'display');
  return [
    {
      ...numbersOf(request),
      ...startOf(request, timeZone),
      status,
      modality: modalityOf(request),
      stationAeTitles: [],
      attributes: [
        ...attributes({
          RequestedProcedureDescription: procedureName(request),
          RequestedProcedurePriority: priorities[String(request.priority)],
          ReasonForTheRequestedProcedure:
            textAt(reason, 'text') ?? textAt(reason, 'coding', 'display'),
          RequestingPhysician: requester && formatPersonName({ alphabetic: { family: requester } }),
          PlacerOrderNumberImagingServiceRequest: identifierOf(request, 'PLAC'),
          FillerOrderNumberImagingServiceRequest: identifierOf(request, 'FILL'),
        }),
        ...procedureCode(request, 'RequestedProcedureCodeSequence'),
      ],
      stepAttributes: attributes({ ScheduledProcedureStepDescription: procedureName(request) }),
    },
  ];
}
