import type {
  AssignedNumber,
  Demographics,
  Identifier,
  Identity,
  Speaker,
  UndoneMerge,
} from '@gantry/identity';
import type { Patient } from '@gantry/proto';
import type { TraceContext } from '@gantry/runtime';
import type * as fhir from 'fhir/r5';
import type { Attributes } from '../worklist/attributes.ts';
import type { Side } from '../worklist/side.ts';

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
  identity: Identity;
  /** That of the identity's issuer. */
  universalId?: string | undefined;
  /** The patient's further record numbers. */
  otherIds?: Identifier[] | undefined;
  attributes: Attributes;
  /** All that has been said of the person. Absent in an entry that is not yet upgraded. */
  history?: Demographics[] | undefined;
  /** Who said what `attributes` holds. */
  speaker?: Speaker | undefined;
  /** What ADT has said of location, allergies, weight, height and pregnancy. */
  condition?: Attributes | undefined;
  /** Retired identities that now mean this patient. */
  aliases: Identity[];
  /** Set once this identity is retired. It always names a patient who is not. */
  survivor?: Identity | undefined;
  /** The merge that retired it. `at` is in milliseconds. */
  merge?: { into: Identity; at: number } | undefined;
  undoneMerge?: UndoneMerge | undefined;
  /** The stand-ins for the other people who have been named under this identity. */
  standIns?: Identity[] | undefined;
  /** In a stand-in; see `PatientRecord`. */
  setAsideFrom?: Identity | undefined;
  displaced?: boolean | undefined;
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
  /** From OBR-46. */
  side?: Side | undefined;
  /** The patient whose order it was before its visit was moved. */
  movedFrom?: Patient | undefined;
}

export interface ReportState {
  /** What the ids of its Observations derive from. */
  basis: string[];
  /** The key of each result's Observation, by the result's identity. */
  results: Record<string, string>;
  /** The conclusion, each line with the identity of its result. */
  lines: { result: string; text: string }[];
  /** The numbers of the documents that it has been, or that add to it. */
  documents?: AssignedNumber[] | undefined;
  /** The text of each addendum, by its document number. */
  addenda?: Record<string, string> | undefined;
  /** The studies and the accession number that it names, whoever's they are. */
  studies: string[];
  /** In an upgraded report: its links, whose UIDs are not known. */
  earlierStudies?: string[] | undefined;
  accession?: fhir.Identifier | undefined;
  /** False for a document, such as a consent form, that says nothing of the exam being done. */
  endsExam: boolean;
  /** It turned out to be an earlier version of another report, which takes all further ones. */
  superseded?: boolean | undefined;
}

/** Something about two patients that waits for a person. */
export interface Review {
  kind: 'two-people' | 'undone-merge';
  /** In milliseconds. */
  at: number;
  patient: Identity;
  /** The stand-in, or the patient who is no longer merged. */
  other: Identity;
  /** After a merge: the keys of what was said while it lasted. */
  records?: string[] | undefined;
}

export type Numbers = Partial<
  Record<
    'placer' | 'filler' | 'accession' | 'study' | 'document' | 'procedure' | 'service' | 'other',
    AssignedNumber
  >
>;

/** One row of the feed's state. It is stored as JSON, so fields may be added but not changed. */
export interface Entry {
  /** `Type/id` for a resource. */
  key: string;
  /** The id of the patient, or the master file, that it belongs to. */
  owner?: string | undefined;
  /** The id of the patient whom it first named, if that may be another than `owner`. */
  cameWith?: string | undefined;
  /** The ids of the patients who were merged into its owner when a message spoke of it. */
  whileMerged?: string[] | undefined;
  resource?: FeedResource;
  /** In an index entry: the keys of the entries that bear a number. They are loaded with it. */
  refs?: string[];
  numbers?: Numbers;
  patient?: PatientState;
  order?: OrderState;
  report?: ReportState;
  review?: Review;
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
