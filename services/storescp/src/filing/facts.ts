// What other services have told the archive, in the form in which it keeps that.

import type { NamedPatient, OrderedStudy } from '@gantry/identity';
import type { TraceContext } from '@gantry/runtime';

export interface OrderState extends TraceContext {
  /** Empty for an order from a worklist file, which has no ServiceRequest. */
  orderId: string;
  encounterId: string;
  patient: NamedPatient;
  movedFrom?: NamedPatient | undefined;
}

export interface Order extends OrderedStudy, OrderState {
  id: string;
  version: number;
}

/** A performed step that was discontinued as "incorrect worklist entry selected". */
export interface WrongEntry {
  uid: string;
  patientId: string;
  studyUids: string[];
  seriesUids: string[];
}

export interface Consent {
  consentId: string;
  version: number;
  patientId: string;
  otherPatientIds: string[];
  deniesImaging: boolean;
  startsAt?: Date | string | null;
  endsAt?: Date | string | null;
}
