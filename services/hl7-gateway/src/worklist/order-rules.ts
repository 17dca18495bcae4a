import { ErrorCode } from '@gantry/hl7';
import { fault, scheduledTime } from '../reading/reading.ts';
import { lookUp } from '../values/patch.ts';
import { place } from '../values/people.ts';
import { type Rule, type Rules, sourceFinder } from './attributes.ts';
import {
  codeAt,
  comments,
  everyOccurrence,
  exact,
  issuerAt,
  Length,
  label,
  repeated,
  staffName,
  text,
  wholeText,
} from './conversions.ts';
import { modality } from './modalities.ts';

/** HL7 table 0485. */
const priorities: Record<string, string> = {
  S: 'STAT',
  A: 'HIGH',
  P: 'HIGH',
  C: 'HIGH',
  T: 'MEDIUM',
  R: 'ROUTINE',
};

const studyUid: Rule['read'] = (field) => {
  const uid = field.get();
  if (!uid || (uid.length <= 64 && /^\d+(\.\d+)+$/.test(uid))) return uid || undefined;
  throw fault(ErrorCode.DataType, field, 'is not a UID: at most 64 digits and dots');
};

const start: Rule['read'] = (field, { reading, standIn }) => {
  const time = standIn ? reading.time(field) : scheduledTime(field);
  return time?.day ? reading.clock.local(time) : undefined;
};

/**
 * Some senders put the station into ZDS-1. In IHE's form, `uid^100^Application^DICOM`, the same
 * components mean something else.
 */
function station(read: Rule['read']): Rule['read'] {
  return repeated((field, scope) => {
    const pointer = scope.group.field('ZDS-1');
    const isIheForm = pointer.get(2) === '100' || /^(application|ap)$/i.test(pointer.get(3));
    const skip = scope.standIn && (isIheForm || pointer.get(4) !== '');
    return skip ? undefined : read(field, scope);
  });
}

const aeTitle: Rule['read'] = (field, scope) =>
  /^[ -~]*$/.test(field.get())
    ? exact(Length.SH)(field, scope)
    : scope.reading.warn(`${field.name} is not ASCII, so it is no AE title`);

const allergies: Rule['read'] = (field, scope) =>
  everyOccurrence(field, scope).flatMap((one) => {
    return label(one.get(2) || one.get(1), Length.LO, one, scope) ?? [];
  });

const stepRules = {
  Modality: {
    from: ['IPC-5', 'OBR-24'],
    read: modality,
    describedBy: [
      'ScheduledStationAETitle',
      'ScheduledStationName',
      'ScheduledProcedureStepLocation',
    ],
  },
  ScheduledProcedureStepID: {
    from: ['IPC-4', 'OBR-20'],
    isIdentifier: true,
    read: exact(Length.SH),
  },
  ScheduledProcedureStepStartDateTime: {
    from: ['TQ1-7', 'ORC-7.4', 'OBR-27.4', 'OBR-36'],
    fallBack: ['OBR-6', 'OBR-7'],
    read: start,
  },
  ScheduledProcedureStepDescription: {
    from: ['IPC-6', 'OBR-4.5'],
    fallBack: ['OBR-4', 'OBR-44'],
    describedBy: ['ScheduledProtocolCodeSequence'],
    read: text(Length.LO, 2, 1),
  },
  ScheduledProtocolCodeSequence: {
    from: ['IPC-6', 'OBR-4'],
    read: (field, scope) => codeAt(field.name === 'OBR-4' ? 4 : 1)(field, scope),
  },
  ScheduledStationAETitle: { from: ['IPC-9'], fallBack: ['ZDS-1.2'], read: station(aeTitle) },
  ScheduledStationName: {
    from: ['IPC-7'],
    fallBack: ['ZDS-1.3'],
    read: station(text(Length.SH, 1)),
  },
  ScheduledProcedureStepLocation: { from: ['IPC-8'], read: text(Length.SH, 1) },
  ScheduledPerformingPhysicianName: { from: ['OBR-34.1'], read: staffName },
} as const satisfies Rules;

/** The attributes inside the Scheduled Procedure Step Sequence. */
export const stepKeywords: ReadonlySet<string> = new Set(Object.keys(stepRules));

export const orderRules = {
  AccessionNumber: {
    from: ['IPC-1', 'OBR-18'],
    fallBack: ['ORC-3', 'OBR-3', 'ORC-2', 'OBR-2'],
    isIdentifier: true,
    describedBy: ['IssuerOfAccessionNumberSequence'],
    read: exact(Length.SH, 'vital'),
  },
  IssuerOfAccessionNumberSequence: { from: ['IPC-1'], read: issuerAt(2) },
  StudyInstanceUID: { from: ['IPC-3', 'ZDS-1'], isIdentifier: true, read: studyUid },
  RequestedProcedureID: { from: ['IPC-2', 'OBR-19'], isIdentifier: true, read: exact(Length.SH) },
  RequestedProcedureDescription: {
    from: ['OBR-44'],
    fallBack: ['OBR-4'],
    describedBy: [
      'RequestedProcedureCodeSequence',
      'ScheduledProcedureStepDescription',
      'ScheduledProtocolCodeSequence',
    ],
    read: text(Length.LO, 2, 1),
  },
  RequestedProcedureCodeSequence: { from: ['OBR-44'], fallBack: ['OBR-4'], read: codeAt(1) },
  RequestedProcedurePriority: {
    from: ['TQ1-9', 'ORC-7.6', 'OBR-27.6', 'OBR-5'],
    read: (field) => lookUp(priorities, field.get()),
  },
  RequestedProcedureComments: { from: ['NTE-3'], read: comments },
  ReasonForTheRequestedProcedure: {
    from: ['OBR-31'],
    describedBy: ['ReasonForRequestedProcedureCodeSequence'],
    read: text(Length.LO, 2, 1),
  },
  ReasonForRequestedProcedureCodeSequence: { from: ['OBR-31'], read: codeAt(1) },
  PlacerOrderNumberImagingServiceRequest: { from: ['ORC-2', 'OBR-2'], read: exact(Length.LO) },
  FillerOrderNumberImagingServiceRequest: { from: ['ORC-3', 'OBR-3'], read: exact(Length.LO) },
  OrderPlacerIdentifierSequence: { from: ['ORC-2', 'OBR-2'], read: issuerAt(2) },
  OrderFillerIdentifierSequence: { from: ['ORC-3', 'OBR-3'], read: issuerAt(2) },
  ReferringPhysicianName: { from: ['PV1-8'], read: staffName },
  RequestingPhysician: { from: ['OBR-16'], fallBack: ['ORC-12'], read: staffName },
  AdmissionID: {
    from: ['PV1-19'],
    fallBack: ['PID-18'],
    describedBy: ['IssuerOfAdmissionIDSequence'],
    read: exact(Length.LO),
  },
  IssuerOfAdmissionIDSequence: { from: ['PV1-19.4'], read: issuerAt(1) },
  RouteOfAdmissions: { from: ['PV1-2'], read: text(Length.LO, 1) },
  CurrentPatientLocation: {
    from: ['PV1-3'],
    read: (field, scope) => label(place(field), Length.LO, field, scope),
  },
  PregnancyStatus: {
    from: ['PV1-15'],
    // B6 of HL7 table 0009 is "pregnant"; 3 is DICOM's "definitely pregnant".
    read: (field) => (field.repetitions().some((status) => status.get() === 'B6') ? '3' : ''),
  },
  PatientState: { from: ['OBR-12'], read: text(Length.LO, 2, 1) },
  MedicalAlerts: { from: ['OBR-13'], read: repeated(wholeText(Length.LO)) },
  Allergies: { from: ['AL1-3'], read: allergies },
  PatientTransportArrangements: { from: ['OBR-30'], read: text(Length.LO, 1) },
  ConfidentialityCode: { from: ['ORC-28'], read: text(Length.LO, 1, 2) },
  InstitutionName: { from: ['ORC-17'], fallBack: ['MSH-4'], read: text(Length.LO, 2, 1) },
  InstitutionAddress: { from: ['ORC-22'], read: wholeText(Length.ST) },
  ...stepRules,
} as const satisfies Rules;

/** All that says which procedure is to be done. */
export const procedureKeywords = [
  'RequestedProcedureDescription',
  ...orderRules.RequestedProcedureDescription.describedBy,
];

export const orderField = sourceFinder(orderRules);
