import { type Attributes, generateUid } from '@gantry/dicom';
import {
  AuditRecorded,
  OrderChanged,
  PatientChanged,
  PerformedStepChanged,
  StepStatus,
} from '@gantry/proto';
import { type EventPayloads, type EventType, sql } from '@gantry/runtime';
import { type SiteClient, waitFor } from '../support/index.ts';
import { newId } from './images.ts';

let version = 0;

/** Publishes in the name of the service that owns the event. */
function publish<Type extends EventType>(
  site: SiteClient,
  type: Type,
  payload: EventPayloads[Type],
  traceparent = '',
) {
  const service = type === 'PerformedStepChanged' ? 'mwl-scp' : 'hl7-gateway';
  return site.database(service).transaction(async (transaction) => {
    transaction.publish(type, 'test', payload, { traceparent, tracestate: '' });
  });
}

function patientOf(series: Attributes) {
  return {
    identity: { id: String(series.PatientID), issuer: String(series.IssuerOfPatientID ?? '') },
    name: String(series.PatientName),
    birthDate: String(series.PatientBirthDate),
  };
}

/** Resolves when the archive has applied it. */
export async function registerPatient(
  site: SiteClient,
  series: Attributes,
  merged: Attributes[] = [],
) {
  const aliases = merged.map((alias) => patientOf(alias).identity);
  const event = PatientChanged.fromPartial({
    version: ++version,
    patient: patientOf(series),
    aliases,
  });
  await publish(site, 'PatientChanged', event);
  await waitFor('the patient', async () => {
    const query = sql`SELECT FROM patient_records WHERE record ->> 'version' = ${event.version}`;
    return (await site.database('storescp').query(query)).length;
  });
}

/** Resolves with the order's id when the worklist has it. */
export async function placeOrder(site: SiteClient, series: Attributes, traceparent = '') {
  const orderId = newId();
  const step = {
    stepId: 'STEP',
    studyInstanceUid: String(series.StudyInstanceUID),
    accessionNumber: String(series.AccessionNumber ?? newId()),
    requestedProcedureId: 'PROCEDURE',
    status: StepStatus.SCHEDULED,
    modality: 'CT',
    startDate: new Date().toISOString().slice(0, 10).replaceAll('-', ''),
    startTime: '120000',
  };
  const event = OrderChanged.fromPartial({
    orderId,
    version: 1,
    patient: patientOf(series),
    steps: [step],
  });
  await publish(site, 'OrderChanged', event, traceparent);
  await waitFor('the order', async () => {
    const query = sql`SELECT FROM orders WHERE id = ${orderId}`;
    return (await site.database('mwl-scp').query(query)).length;
  });
  return orderId;
}

export function discontinueAsWrongEntry(site: SiteClient, series: Attributes) {
  const event = PerformedStepChanged.fromPartial({
    sopInstanceUid: generateUid(),
    version: 2,
    patient: patientOf(series),
    status: StepStatus.DISCONTINUED,
    discontinuationReason: { value: '110514', scheme: 'DCM' },
    studyInstanceUids: [String(series.StudyInstanceUID)],
    series: [{ seriesInstanceUid: String(series.SeriesInstanceUID) }],
  });
  return publish(site, 'PerformedStepChanged', event);
}

/** The audit trail's events that name a study, a series or an instance. */
export async function auditedFor(site: SiteClient, uid: unknown) {
  const rows = await site.database('audit').query<{ payload: Buffer }>(sql`
    SELECT payload FROM events WHERE entity_ids @> ARRAY[${uid}] ORDER BY sequence`);
  return rows.map(({ payload }) => AuditRecorded.decode(payload));
}
