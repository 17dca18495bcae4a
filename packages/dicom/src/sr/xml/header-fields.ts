import { Tag } from '../../dictionary/tags.ts';

/** Elements of the XML that each hold one attribute, in the order in which they are written. */
export type Fields = Record<string, number>;

export const REPORT: Fields = {
  charset: Tag.SpecificCharacterSet,
  timezone: Tag.TimezoneOffsetFromUTC,
  modality: Tag.Modality,
};
export const DEVICE: Fields = {
  manufacturer: Tag.Manufacturer,
  model: Tag.ManufacturerModelName,
  serial: Tag.DeviceSerialNumber,
  version: Tag.SoftwareVersions,
};
export const SYNCHRONIZATION: Fields = {
  trigger: Tag.SynchronizationTrigger,
  acquisitiontime: Tag.AcquisitionTimeSynchronized,
};
export const REFERRER: Fields = { name: Tag.ReferringPhysicianName };
export const PATIENT: Fields = {
  id: Tag.PatientID,
  issuer: Tag.IssuerOfPatientID,
  name: Tag.PatientName,
  'birthday/date': Tag.PatientBirthDate,
  sex: Tag.PatientSex,
  size: Tag.PatientSize,
  weight: Tag.PatientWeight,
};
export const STUDY: Fields = {
  id: Tag.StudyID,
  date: Tag.StudyDate,
  time: Tag.StudyTime,
  'accession/number': Tag.AccessionNumber,
  description: Tag.StudyDescription,
};
export const SERIES: Fields = {
  number: Tag.SeriesNumber,
  date: Tag.SeriesDate,
  time: Tag.SeriesTime,
  protocol: Tag.ProtocolName,
  description: Tag.SeriesDescription,
};
export const INSTANCE: Fields = { number: Tag.InstanceNumber };
export const CREATION: Fields = { date: Tag.InstanceCreationDate, time: Tag.InstanceCreationTime };
export const CONTENT: Fields = { date: Tag.ContentDate, time: Tag.ContentTime };
export const SCHEME: Fields = {
  registry: Tag.CodingSchemeRegistry,
  uid: Tag.CodingSchemeUID,
  identifier: Tag.CodingSchemeExternalID,
  name: Tag.CodingSchemeName,
  version: Tag.CodingSchemeVersion,
  organization: Tag.CodingSchemeResponsibleOrganization,
};

export const EVIDENCE = new Map([
  ['Current Requested Procedure', Tag.CurrentRequestedProcedureEvidenceSequence],
  ['Pertinent Other', Tag.PertinentOtherEvidenceSequence],
]);
