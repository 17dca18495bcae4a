import { z } from 'zod';

/** The worklist attributes whose source a sender can choose, by DICOM keyword. */
const mappedAttributes = [
  'PatientID',
  'PatientName',
  'PatientBirthDate',
  'PatientSex',
  'PatientMotherBirthName',
  'OtherPatientIDsSequence',
  'PatientAddress',
  'PatientTelephoneNumbers',
  'PatientPrimaryLanguageCodeSequence',
  'PatientComments',
  'AccessionNumber',
  'IssuerOfAccessionNumberSequence',
  'StudyInstanceUID',
  'RequestedProcedureID',
  'RequestedProcedureDescription',
  'RequestedProcedureCodeSequence',
  'RequestedProcedurePriority',
  'RequestedProcedureComments',
  'ReasonForTheRequestedProcedure',
  'ReasonForRequestedProcedureCodeSequence',
  'PlacerOrderNumberImagingServiceRequest',
  'FillerOrderNumberImagingServiceRequest',
  'OrderPlacerIdentifierSequence',
  'OrderFillerIdentifierSequence',
  'ReferringPhysicianName',
  'RequestingPhysician',
  'AdmissionID',
  'IssuerOfAdmissionIDSequence',
  'RouteOfAdmissions',
  'CurrentPatientLocation',
  'PregnancyStatus',
  'PatientState',
  'MedicalAlerts',
  'Allergies',
  'PatientTransportArrangements',
  'ConfidentialityCode',
  'InstitutionName',
  'InstitutionAddress',
  'Modality',
  'ScheduledProcedureStepID',
  'ScheduledProcedureStepStartDateTime',
  'ScheduledProcedureStepDescription',
  'ScheduledProtocolCodeSequence',
  'ScheduledStationAETitle',
  'ScheduledStationName',
  'ScheduledProcedureStepLocation',
  'ScheduledPerformingPhysicianName',
] as const;

export type MappedAttribute = (typeof mappedAttributes)[number];

export const FIELD_PATH = '[A-Z][A-Z0-9]{2}-[1-9][0-9]{0,2}(\\.[1-9][0-9]?){0,2}';

const sources = z
  .string()
  .max(128)
  .regex(
    new RegExp(`^${FIELD_PATH}(, ?${FIELD_PATH})*$`),
    'must be fields such as PID-6 or "ZDS-1.2, ORC-18"',
  );

export const fieldMap = z
  .strictObject(
    Object.fromEntries(
      mappedAttributes.map((keyword) => [
        keyword,
        sources.optional().describe(`The fields that ${keyword} comes from.`),
      ]),
    ),
  )
  .prefault({})
  .describe(
    'Where an attribute comes from, as in `PatientName: PID-6`. Of several fields, the first that has a value counts.',
  );
