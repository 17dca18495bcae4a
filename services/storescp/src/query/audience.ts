import { type Migration, type ServiceContext, type Sql, sql } from '@gantry/runtime';

/** Whose images a caller may see. */
export interface Audience {
  /** Only those of this Patient resource. */
  patientId?: string;
  overridesConsent: boolean;
}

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
    await transaction.query(sql`
      INSERT INTO consents (id, version, patient_id, denies_imaging, starts_at, ends_at)
      VALUES (${consent.consentId}, ${consent.version}, ${consent.patientId},
              ${consent.deniesImaging}, ${consent.startsAt}, ${consent.endsAt})
      ON CONFLICT (id) DO UPDATE
      SET version = excluded.version, patient_id = excluded.patient_id,
          denies_imaging = excluded.denies_imaging,
          starts_at = excluded.starts_at, ends_at = excluded.ends_at
      WHERE consents.version < excluded.version`);
  });
}

/** Whether the patient `p` is within reach. A token for a merged patient reaches the survivor. */
export function isInScope({ patientId }: Audience): Sql {
  if (patientId === undefined) return sql`true`;
  return sql`p.key IN (
    SELECT coalesce(own.merged_into, own.key) FROM patients own WHERE own.fhir_id = ${patientId})`;
}

/** Whether a Consent hides the patient `p`. One given before a merge binds the survivor. */
export function isDenied({ overridesConsent }: Audience): Sql {
  if (overridesConsent) return sql`false`;
  return sql`EXISTS (
    SELECT FROM consents c
    WHERE c.denies_imaging
      AND c.patient_id = ANY(p.fhir_id || ARRAY(SELECT fhir_id FROM patients WHERE merged_into = p.key))
      AND now() BETWEEN coalesce(c.starts_at, '-infinity') AND coalesce(c.ends_at, 'infinity')
    -- Keeps this a look-up for each patient, where the planner would join every Consent.
    OFFSET 0)`;
}

export function isVisible(audience: Audience): Sql {
  return sql`${isInScope(audience)} AND NOT ${isDenied(audience)}`;
}
