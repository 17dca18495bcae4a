export {
  type DemographicField,
  type DemographicMatch,
  type PatientMatching,
  parsePatientMatching,
} from '@gantry/identity';
export * from './address-ranges.ts';
export * from './configuration.ts';
export * from './fields.ts';
export { authoritiesOf } from './hospital-site/authorities.ts';
export type { Endpoint } from './hospital-site/exposure.ts';
export { type Hl7Route, type Hl7Sender, hl7Sender, type OrderAction } from './hospital-site/hl7.ts';
export type { MappedAttribute } from './hospital-site/hl7-field-map.ts';
export type { Hl7Rule } from './hospital-site/hl7-rules.ts';
export { type RetentionRule, retentionRules } from './hospital-site/retention.ts';
export { forwardingDefaults } from './hospital-site/retrieval.ts';
export * from './hospital-site/schema.ts';
export { retrieveBy } from './hospital-site/sharing.ts';
export { signaturePurpose } from './hospital-site/signing.ts';
export type { Placement, WorkloadSettings } from './hospital-site/workload.ts';
export * from './manifests.ts';
export * from './modality-ae/schema.ts';
export * from './secrets.ts';
export * from './services.ts';
export type { CoercionRule, CompressionRule } from './storage-fields.ts';
