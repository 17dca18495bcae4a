import type { NamedPatient, Patients } from '@gantry/identity';
import type { PatientNews } from '@gantry/runtime';
import {
  applyPatientNews,
  eventPatient,
  loadPatients,
  namedPatient,
  type Sql,
  sql,
  type Transaction,
} from '@gantry/runtime';
import type { HospitalSiteSpec } from '@gantry/site';
import { reconcile } from '../mpps/performances.ts';
import { lockSteps } from '../steps/status.ts';
import type { KnownPatient } from '../steps/stored-step.ts';
import { PATIENT_COLUMNS, patientValues } from './patient-columns.ts';

/** The values of `PATIENT_COLUMNS` for an order: its patient as the feed has them now. */
export function listedPatient(patients: Patients, ordered: NamedPatient, timeZone: string): Sql {
  const person = patients.holderOf(ordered);
  if (!person) return patientValues(eventPatient(ordered, ordered), [], timeZone);
  const demographics = person.records[0]?.history.length ? person.demographics : ordered;
  return patientValues(
    eventPatient(person.identity, demographics),
    person.records[0]?.attributes ?? [],
    timeZone,
  );
}

/** Takes news of patients into the copy, and to every step that it concerns. */
export async function applyPatient(
  event: PatientNews,
  transaction: Transaction,
  site: HospitalSiteSpec,
) {
  await lockSteps(transaction);
  const { lookupKeys } = await applyPatientNews(transaction, event, { keepAttributes: true });
  if (lookupKeys.length === 0) return;
  const orders = await transaction.query<{
    id: string;
    ordered: NamedPatient | null;
    shown: KnownPatient;
  }>(sql`
    SELECT DISTINCT ON (o.id) o.id, o.patient AS ordered, s.patient AS shown
    FROM steps s JOIN orders o ON o.id = s.order_id
    WHERE s.patient_id = ANY (${lookupKeys}::text[])`);
  if (orders.length === 0) return;
  const named = orders.map(({ id, ordered, shown }) => ({
    id,
    patient: ordered ?? namedPatient(shown),
  }));
  const patients = await loadPatients(
    transaction,
    site,
    named.map(({ patient }) => patient.id),
  );
  for (const { id, patient } of named) {
    await transaction.query(sql`
      WITH remembered AS (UPDATE orders SET patient = ${sql.json(patient)} WHERE id = ${id} AND patient IS NULL)
      UPDATE steps SET (${PATIENT_COLUMNS}) = (${listedPatient(patients, patient, site.timeZone)})
      WHERE order_id = ${id}`);
  }
  // A device may have reported its work under an ID that only now leads to the order's patient.
  const unlinked = await transaction.query<{ uid: string }>(sql`
    SELECT sop_instance_uid AS uid FROM performed_steps m
    WHERE patient_id = ANY (${lookupKeys}::text[])
      AND NOT EXISTS (SELECT FROM performances WHERE sop_instance_uid = m.sop_instance_uid)`);
  await reconcile(
    transaction,
    site,
    unlinked.map(({ uid }) => uid),
  );
}
