const DCM = 'http://dicom.nema.org/resources/ontology/DCM';

const dicom = (code: string, display: string) => ({ system: DCM, code, display });

/** What can be audited, each with its event ID from PS3.16 CID 400. */
export const auditKinds = {
  'message-received': dicom('110110', 'Patient Record'),
  'message-sent': dicom('110106', 'Export'),
  'patient-record': dicom('110110', 'Patient Record'),
  'order-record': dicom('110109', 'Order Record'),
  'worklist-query': dicom('110112', 'Query'),
  'procedure-record': dicom('110111', 'Procedure Record'),
  'instances-stored': dicom('110104', 'DICOM Instances Transferred'),
  'instances-retrieved': dicom('110104', 'DICOM Instances Transferred'),
  'instances-forwarded': dicom('110104', 'DICOM Instances Transferred'),
  'instances-accessed': dicom('110103', 'DICOM Instances Accessed'),
  'instances-corrected': dicom('110103', 'DICOM Instances Accessed'),
  'instances-quarantined': dicom('110103', 'DICOM Instances Accessed'),
  'instances-rejected': dicom('110103', 'DICOM Instances Accessed'),
  'instances-deleted': dicom('110105', 'DICOM Study Deleted'),
  'instances-purged': dicom('110105', 'DICOM Study Deleted'),
  'legal-hold': dicom('110110', 'Patient Record'),
  'patient-erased': dicom('110110', 'Patient Record'),
  'instances-committed': dicom('110103', 'DICOM Instances Accessed'),
  'instances-signed': dicom('110103', 'DICOM Instances Accessed'),
  'signature-checked': dicom('110103', 'DICOM Instances Accessed'),
  'archive-query': dicom('110112', 'Query'),
  'connection-refused': dicom('110113', 'Security Alert'),
  'http-access': dicom('110110', 'Patient Record'),
  'break-the-glass': dicom('110113', 'Security Alert'),
  'audit-log-used': dicom('110101', 'Audit Log Used'),
  'notification-sent': dicom('110106', 'Export'),
  export: dicom('110106', 'Export'),
  import: dicom('110107', 'Import'),
  'application-activity': dicom('110100', 'Application Activity'),
} as const;

export type AuditKind = keyof typeof auditKinds;

export function isAuditKind(kind: string): kind is AuditKind {
  return Object.hasOwn(auditKinds, kind);
}
