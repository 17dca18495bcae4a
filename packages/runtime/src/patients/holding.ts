import { type PatientRecord, patientResourceId } from '@gantry/identity';
import type { ConsentChanged, StateEntry } from '@gantry/proto';
import { countChanged } from '../database/database.ts';
import { type Sql, sql } from '../database/sql.ts';
import { type Holding, holdingIn, type State, stateOf } from '../jobs/own-state.ts';

export function patientState({ identity, demographics, survivor }: PatientRecord): StateEntry {
  const { name, birthDate, sex } = demographics;
  const state = stateOf(name, birthDate, sex, survivor?.issuer, survivor?.id);
  return { key: patientResourceId(identity), state };
}

/** Over a query with the columns `key` and `record`. */
export const patientsIn = (rows: Sql): Holding => ({
  list: holdingIn(rows).list,
  async describe(database, keys) {
    const found = await database.query<{ record: PatientRecord }>(sql`
      SELECT record FROM (${rows}) held WHERE key = ANY (${keys})`);
    return found.map(({ record }) => patientState(record));
  },
});

/** The service's copy of what the feed has said of patients, and of what FHIR clients have. */
export function holdPatientCopy(
  state: State,
  sources: PatientRecord['source'][] = ['feed', 'client'],
): void {
  state.erases(async (transaction, { resourceIds }) => ({
    'patient records': await countChanged(
      transaction,
      sql`DELETE FROM patient_records WHERE key = ANY (${resourceIds})`,
    ),
  }));
  for (const source of sources) {
    const rows = sql`SELECT key, record FROM patient_records WHERE source = ${source}`;
    state.holds(source === 'feed' ? 'patient' : 'fhir-patient', patientsIn(rows));
  }
}

export function consentState(
  consent: Pick<ConsentChanged, 'consentId' | 'deniesImaging' | 'patientId'> & {
    startsAt?: unknown;
    endsAt?: unknown;
  },
): StateEntry {
  const { consentId: key, deniesImaging, patientId, startsAt, endsAt } = consent;
  return {
    key,
    state: deniesImaging
      ? `denies ${stateOf(patientId, startsAt ?? null, endsAt ?? null)}`
      : 'permits',
  };
}
