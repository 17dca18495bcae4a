import type { PatientIdentity } from '@gantry/proto';
import type { TraceContext } from '@gantry/runtime';
import type * as fhir from 'fhir/r5';
import type { Attributes } from '../worklist/attributes.ts';

export type FeedResource =
  | fhir.Patient
  | fhir.Encounter
  | fhir.ServiceRequest
  | fhir.MedicationRequest
  | fhir.DiagnosticReport
  | fhir.Observation
  | fhir.Appointment
  | fhir.ChargeItem
  | fhir.Account
  | fhir.Practitioner
  | fhir.ChargeItemDefinition
  | fhir.ObservationDefinition;

export type ResourceType = FeedResource['resourceType'];
export type ResourceOf<Type extends ResourceType> = Extract<FeedResource, { resourceType: Type }>;

export interface PatientState {
  identity: PatientIdentity;
  attributes: Attributes;
  /** Retired identities that now mean this patient. */
  aliases: PatientIdentity[];
  /** Set once this identity is retired. It always names a patient who is not. */
  survivor?: PatientIdentity | undefined;
}

export type Progress =
  'scheduled' | 'held' | 'arrived' | 'started' | 'completed' | 'discontinued' | 'cancelled';

export interface Step {
  progress: Progress;
  attributes: Attributes;
}

export interface OrderState {
  progress: Progress;
  /** None unless it is an imaging order. */
  steps: Step[];
  /** Who placed it: the sender's name in the site, MSH-3.1 and MSH-4.1. */
  origin: { sender: string; application: string; facility: string };
  trace: TraceContext;
}

/** A number that a placer or a filler gave, with the namespace that it named. */
export interface AssignedNumber {
  value: string;
  namespace: string;
}

export type Numbers = Partial<
  Record<'placer' | 'filler' | 'study' | 'procedure' | 'service' | 'other', AssignedNumber>
>;

/** One row of the feed's state. It is stored as JSON, so fields may be added but not changed. */
export interface Entry {
  /** `Type/id` for a resource. */
  key: string;
  /** The id of the patient, or the master file, that it belongs to. */
  owner?: string | undefined;
  resource?: FeedResource;
  /** In an index entry: the keys of the entries that bear a number. They are loaded with it. */
  refs?: string[];
  numbers?: Numbers;
  patient?: PatientState;
  order?: OrderState;
}

function isOfType<Type extends ResourceType>(
  resource: FeedResource | undefined,
  type: Type,
): resource is ResourceOf<Type> {
  return resource?.resourceType === type;
}

export function resourceOf<Type extends ResourceType>(entry: Entry | undefined, type: Type) {
  const resource = entry?.resource;
  return isOfType(resource, type) ? resource : undefined;
}

export const idOf = (key: string): string => key.slice(key.indexOf('/') + 1);
