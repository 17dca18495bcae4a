import { likePattern } from '@gantry/dicom/matching';
import type {
  ClaimedPatient,
  Demographics,
  Identity,
  NamedPatient,
  Patients,
  Person,
} from '@gantry/identity';
import { foldName, patientResourceId } from '@gantry/identity';
import type { Queryable } from '@gantry/runtime';
import { resourceIdsOf, sql } from '@gantry/runtime';

export const searchableName = (name: string) => foldName(name).slice(0, 512);

interface WitnessRow extends NamedPatient {
  said: ClaimedPatient | null;
  ruled: NamedPatient | null;
}

/** What the visible images of these charts say. A study of format 1 speaks through its chart. */
export function witnessRows(database: Queryable, ids: string[], families: string[]) {
  const byName = families.map((family) => sql`OR p.folded_name LIKE ${`${likePattern(family)}%`}`);
  return database.query<WitnessRow>(sql`
    SELECT p.issuer, p.id, p.name, p.birth_date AS "birthDate", p.sex,
      c.said -> 'patient' AS said, c.ruling -> 'patient' AS ruled
    FROM patients p JOIN studies st ON st.patient_key = p.key
      LEFT JOIN claims c ON c.study_uid = st.uid AND c.filed <> 'moved' AND NOT c.unchecked
    WHERE (p.id = ANY (${ids}) ${byName.length > 0 ? sql.join(byName, ' ') : sql``})
      AND (c.key IS NOT NULL OR NOT st.has_claims)
    GROUP BY p.key, 6, 7 ORDER BY min(coalesce(c.received_at, st.created_at))`);
}

export interface Chart extends Identity {
  key: number;
  isNew: boolean;
}

/** Makes the index say what is known of a person. */
export async function saveChart(
  database: Queryable,
  patients: Patients,
  person: Person,
  shown: Demographics,
): Promise<Chart> {
  const { issuer, id } = person.identity;
  const fhirId = patientResourceId(person.identity);
  const otherIds = resourceIdsOf(patients, person)
    .filter((one) => one !== fhirId)
    .sort();
  const [row] = await database.query<{ key: number; isNew: boolean }>(sql`
    WITH known AS (SELECT key FROM patients WHERE id = ${id} AND issuer = ${issuer}), saved AS (
      INSERT INTO patients AS old (id, issuer, fhir_id, name, folded_name, birth_date, sex, other_ids)
      VALUES (${id}, ${issuer}, ${fhirId}, ${shown.name}, ${searchableName(shown.name)},
              ${shown.birthDate}, ${shown.sex}, ${otherIds})
      ON CONFLICT (id, issuer) DO UPDATE SET
        (name, folded_name, birth_date, sex, other_ids)
        = (excluded.name, excluded.folded_name, excluded.birth_date, excluded.sex, excluded.other_ids)
      WHERE (old.name, old.birth_date, old.sex, old.other_ids)
        <> (excluded.name, excluded.birth_date, excluded.sex, excluded.other_ids)
         OR NOT EXISTS (SELECT FROM known)
      RETURNING key)
    SELECT key, NOT EXISTS (SELECT FROM studies WHERE patient_key = found.key) AS "isNew"
    FROM (SELECT key FROM known UNION SELECT key FROM saved) found`);
  if (!row) throw new Error('a patient was not inserted');
  return { ...row, issuer, id };
}
