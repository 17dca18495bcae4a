import { PatientChanged, type PatientIdentity } from '@gantry/proto';
import { type Queryable, sql, type Transaction } from '@gantry/runtime';
import { lockSteps } from '../steps/status.ts';
import { known, PATIENT_COLUMNS, patientValues } from './patient-columns.ts';

export const isSame = (a: PatientIdentity, b: PatientIdentity): boolean =>
  a.id === b.id && a.issuer === b.issuer;

/** What the feed last said of the patient, or of the one that it was merged into. */
export async function currentPatient(
  database: Queryable,
  { issuer, id }: PatientIdentity,
): Promise<PatientChanged | undefined> {
  const [row] = await database.query<{ state: Buffer }>(sql`
    SELECT p.state
    FROM (SELECT) one
    LEFT JOIN aliases a ON a.issuer = ${issuer} AND a.id = ${id}
    JOIN patients p ON p.issuer = coalesce(a.survivor_issuer, ${issuer})
                   AND p.id = coalesce(a.survivor_id, ${id})`);
  return row && PatientChanged.decode(row.state);
}

/**
 * Tells whether a patient is the one that a device names, now or before a merge. Devices seldom
 * send an issuer; without one, the ID alone decides.
 */
export async function recognizer(database: Queryable, named: PatientIdentity) {
  const survivors = await database.query<PatientIdentity>(sql`
    SELECT survivor_issuer AS issuer, survivor_id AS id
    FROM aliases WHERE id = ${named.id} AND ${named.issuer} IN (issuer, '')`);
  return (patient: PatientIdentity): boolean =>
    (patient.id === named.id && [patient.issuer, ''].includes(named.issuer)) ||
    survivors.some((survivor) => isSame(survivor, patient));
}

type Survivor = PatientIdentity & { version: number };

function turnsAround({ version, aliases }: PatientChanged, survivor: Survivor): boolean {
  return version > survivor.version && aliases.some((alias) => isSame(alias, survivor));
}

/** Applies a change or a merge to every step of the patient. */
export async function applyPatient(
  event: PatientChanged,
  transaction: Transaction,
  timeZone: string,
) {
  const patient = known(event.patient);
  const { issuer, id } = patient.identity;
  await lockSteps(transaction);
  const state = Buffer.from(PatientChanged.encode(event).finish());
  const [applied] = await transaction.query<{ survivor: Survivor | null }>(sql`
    INSERT INTO patients AS old VALUES (${issuer}, ${id}, ${event.version}, ${state})
    ON CONFLICT (issuer, id) DO UPDATE SET version = excluded.version, state = excluded.state
    WHERE old.version < excluded.version
    RETURNING (
      SELECT jsonb_build_object('issuer', p.issuer, 'id', p.id, 'version', p.version)
      FROM aliases a JOIN patients p ON (p.issuer, p.id) = (a.survivor_issuer, a.survivor_id)
      WHERE a.issuer = ${issuer} AND a.id = ${id}
    ) AS survivor`);
  if (!applied) return;
  const { survivor } = applied;
  // This is late news of a patient who has since been merged away.
  if (survivor && !turnsAround(event, survivor)) return;
  const identities = sql`
    SELECT * FROM jsonb_to_recordset(${sql.json([patient.identity, ...event.aliases])})
    AS identities (issuer text, id text)`;
  await transaction.query(sql`
    WITH listed AS (${identities}), retired AS (
      SELECT DISTINCT * FROM listed WHERE (issuer, id) <> (${issuer}, ${id})
    ), dropped AS (
      DELETE FROM aliases
      WHERE (issuer = ${issuer} AND id = ${id})
         OR (survivor_issuer = ${issuer} AND survivor_id = ${id}
             AND (issuer, id) NOT IN (SELECT * FROM retired))
    ), added AS (
      INSERT INTO aliases SELECT issuer, id, ${issuer}, ${id} FROM retired
      ON CONFLICT (issuer, id) DO UPDATE SET survivor_issuer = ${issuer}, survivor_id = ${id}
    )
    UPDATE steps SET (${PATIENT_COLUMNS}) = (${patientValues(patient, event.attributes, timeZone)})
    WHERE patient_id = ANY (${[id, ...event.aliases.map((alias) => alias.id)]}::text[])
      AND (patient_issuer, patient_id) IN (SELECT * FROM listed)`);
}
