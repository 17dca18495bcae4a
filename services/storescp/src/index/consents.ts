import type { Holding, Queryable, Transaction } from '@gantry/runtime';
import { consentState, holdingIn, sql } from '@gantry/runtime';
import type { Consent } from '../filing/facts.ts';

/**
 * Returns whether it was news. One that is `restored` from the blob store yields to the owner's next
 * word, whose versions may have started over.
 */
export async function saveConsent(
  transaction: Transaction,
  consent: Consent,
  restored = false,
): Promise<boolean> {
  const { consentId: id, version, otherPatientIds } = consent;
  const saved = await transaction.query(sql`
    INSERT INTO consents AS old (id, version, patient_id, denies_imaging, starts_at, ends_at)
    VALUES (${id}, ${restored ? -1 : version}, ${consent.patientId},
            ${consent.deniesImaging}, ${consent.startsAt}, ${consent.endsAt})
    ON CONFLICT (id) DO UPDATE
    SET version = greatest(old.version, excluded.version), patient_id = excluded.patient_id,
        denies_imaging = excluded.denies_imaging,
        starts_at = excluded.starts_at, ends_at = excluded.ends_at
    WHERE old.version < ${version} OR old.version < 0 RETURNING 1`);
  if (saved.length === 0) return false;
  // The archive may hear of a merge only after the Consent has moved with it.
  await transaction.query(sql`DELETE FROM consents WHERE copy_of = ${id}`);
  await transaction.query(sql`
    INSERT INTO consents (id, copy_of, version, patient_id, denies_imaging, starts_at, ends_at)
    SELECT DISTINCT id || ' ' || other, id, version, other, denies_imaging, starts_at, ends_at
    FROM consents, unnest(${otherPatientIds}::text[]) AS other WHERE id = ${id} AND denies_imaging`);
  return true;
}

export async function readConsent(database: Queryable, id: string) {
  const rows = await database.query<Consent>(sql`
    SELECT id AS "consentId", version, patient_id AS "patientId", denies_imaging AS "deniesImaging",
      starts_at AS "startsAt", ends_at AS "endsAt",
      ARRAY(SELECT patient_id FROM consents WHERE copy_of = c.id) AS "otherPatientIds"
    FROM consents c WHERE id = ${id}`);
  return rows.at(0);
}

export const heldConsents: Holding = {
  list: holdingIn(sql`SELECT id AS key FROM consents WHERE copy_of IS NULL`).list,
  async describe(database, keys) {
    const consents = await Promise.all(keys.map((id) => readConsent(database, id)));
    return consents.flatMap((consent) => (consent ? consentState(consent) : []));
  },
};
