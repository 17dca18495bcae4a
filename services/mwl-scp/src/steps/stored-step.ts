import { type DataSet, readDataSet, TransferSyntax } from '@gantry/dicom';
import type { NamedPatient } from '@gantry/identity';
import type { Patient, PatientIdentity } from '@gantry/proto';
import { sql, type TraceContext } from '@gantry/runtime';
import type { ScheduledStatus } from './status.ts';

export type KnownPatient = Patient & { identity: PatientIdentity };

/** A step with its order. */
export interface StoredStep extends TraceContext {
  id: number;
  order_id: string;
  imported: boolean;
  encounter_id: string;
  study_uid: string;
  accession: string;
  procedure_id: string;
  step_id: string;
  modality: string;
  stations: string[];
  start: string;
  status: ScheduledStatus;
  patient: KnownPatient;
  /** The order's version, and its patient as it names them. */
  version: number;
  ordered: NamedPatient | null;
}

export const SELECT_STORED_STEPS = sql`
  SELECT s.id, s.order_id, s.study_uid, s.accession, s.procedure_id, s.step_id, s.modality,
         s.stations, s.start, s.status, s.patient,
         o.imported, o.version, o.patient AS ordered, o.encounter_id, o.traceparent, o.tracestate
  FROM steps s JOIN orders o ON o.id = s.order_id`;

export function readStored(bytes: Buffer): DataSet {
  return readDataSet(bytes, TransferSyntax.ExplicitVRLittleEndian);
}

/** The worklist item of a row. What the feed says of the patient wins over the order. */
export function itemOf(row: { item: Buffer; patient_item: Buffer }): DataSet {
  const item = readStored(row.item);
  for (const element of readStored(row.patient_item)) item.put(element);
  return item;
}
