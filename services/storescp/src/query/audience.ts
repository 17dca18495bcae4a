import { type Migration, type ServiceContext, type Sql, sql } from '@gantry/runtime';

/** Whose images a caller may see. */
export interface Audience {
  /** Only those of this Patient resource. */
  patientId?: string;
  overridesConsent: boolean;
}

export const patientResourceMigration: Migration = {
  name: 'patient resources',
  sql: `
-- The Patient resource that a FHIR client wrote for an identity, perhaps under an id of its choice.
CREATE TABLE patient_resources (
  fhir_id text PRIMARY KEY,
  resource_id text NOT NULL,
  version bigint NOT NULL
);
CREATE INDEX ON patient_resources (resource_id);
`,
};

export const consentMigration: Migration = {
  name: 'consents',
  sql: `
CREATE TABLE consents (
  id text PRIMARY KEY,
  version bigint NOT NULL,
  -- The Patient resource; the archive may not know the patient yet.
  patient_id text NOT NULL,
  denies_imaging boolean NOT NULL,
  starts_at timestamptz,
  ends_at timestamptz
);
CREATE INDEX ON consents (patient_id) WHERE denies_imaging;
`,
};

export function followConsents({ events }: ServiceContext): void {
  events.subscribe('ConsentChanged', async (consent, transaction) => {
    const { consentId: id, otherPatientIds } = consent;
    const saved = await transaction.query(sql`
      INSERT INTO consents (id, version, patient_id, denies_imaging, starts_at, ends_at)
      VALUES (${id}, ${consent.version}, ${consent.patientId},
              ${consent.deniesImaging}, ${consent.startsAt}, ${consent.endsAt})
      ON CONFLICT (id) DO UPDATE
      SET version = excluded.version, patient_id = excluded.patient_id,
          denies_imaging = excluded.denies_imaging,
          starts_at = excluded.starts_at, ends_at = excluded.ends_at
      WHERE consents.version < excluded.version RETURNING 1`);
    if (saved.length === 0) return;
    // The archive may hear of a merge only after the Consent has moved with it.
    await transaction.query(sql`DELETE FROM consents WHERE copy_of = ${id}`);
    await transaction.query(sql`
      INSERT INTO consents (id, copy_of, version, patient_id, denies_imaging, starts_at, ends_at)
      SELECT DISTINCT id || ' ' || other, id, version, other, denies_imaging, starts_at, ends_at
      FROM consents, unnest(${otherPatientIds}::text[]) AS other WHERE id = ${id} AND denies_imaging`);
  });
}

/** Whether the patient `p` is within reach. A token for a merged patient reaches the survivor. */
export function isInScope({ patientId }: Audience): Sql {
  if (patientId === undefined) return sql`true`;
  return sql`(p.fhir_id = ${patientId} OR p.other_ids <> '{}' AND p.other_ids @> ARRAY[${patientId}::text])`;
}

/** Whether a Consent hides the patient `p`. One given before a merge binds the survivor. */
export function isDenied({ overridesConsent }: Audience): Sql {
  if (overridesConsent) return sql`false`;
  return sql`EXISTS (
    SELECT FROM consents c
    WHERE c.denies_imaging
      AND c.patient_id = ANY(p.fhir_id || p.other_ids)
      AND now() BETWEEN coalesce(c.starts_at, '-infinity') AND coalesce(c.ends_at, 'infinity')
    -- Keeps this a look-up for each patient, where the planner would join every Consent.
    OFFSET 0)`;
}

export function isVisible(audience: Audience): Sql {
  return sql`${isInScope(audience)} AND NOT ${isDenied(audience)}`;
}
