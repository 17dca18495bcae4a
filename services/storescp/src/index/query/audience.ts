import { type Sql, sql } from '@gantry/runtime';

/** Whose images a caller may see. */
export interface Audience {
  /** Only those of this Patient resource. */
  patientId?: string;
  overridesConsent: boolean;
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
