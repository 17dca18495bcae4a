import type { Queryable, Sql } from '@gantry/runtime';
import { type Migration, sql, type Transaction } from '@gantry/runtime';
import { COMPARTMENT } from '../index/rows.ts';
import type { ResourceStore } from '../store/store.ts';
import { resourceOf, type Stored, storedColumns } from '../store/stored.ts';
import { consentRules, imagingDenial } from './rules.ts';

export const consentMigration: Migration = {
  name: 'consent-rules',
  sql: `
    CREATE TABLE consent_rules (
      consent_id text NOT NULL,
      rule integer NOT NULL,
      patient_id text NOT NULL,
      parent integer,
      denies boolean NOT NULL,
      starts_at timestamptz,
      ends_at timestamptz,
      types text[],
      resources text[],
      actors text[],
      purposes text[],
      PRIMARY KEY (consent_id, rule)
    );
    CREATE INDEX ON consent_rules (patient_id) WHERE denies`,
};

/** Keeps the rules of each Consent in step with it, here and in the archive. */
export function registerConsents(store: ResourceStore): void {
  store.onVersion('Consent', async (transaction, stored, consent) => {
    const { id } = stored;
    const [patientId = ''] = stored.patientIds;
    const { timeZone } = store.site.current.spec;
    const rules = patientId ? consentRules(consent, timeZone) : [];
    await transaction.query(sql`DELETE FROM consent_rules WHERE consent_id = ${id}`);
    await transaction.query(sql`
      INSERT INTO consent_rules (consent_id, rule, patient_id, parent, denies, starts_at, ends_at,
                                 types, resources, actors, purposes)
      SELECT ${id}, rule, ${patientId}, parent, denies, to_timestamp("startsAt" / 1000),
             to_timestamp("endsAt" / 1000), types, resources, actors, purposes
      FROM jsonb_to_recordset(${sql.json(rules)}) AS rules
        (rule integer, parent integer, denies boolean, "startsAt" float8, "endsAt" float8,
         types text[], resources text[], actors text[], purposes text[])`);
    await announceConsent(transaction, stored, timeZone);
  });
}

/** Over the id of a Patient: the one that its identity derives, by which alone the archive knows it. */
export const archiveIdOf = (patientId: Sql) => sql`coalesce((
  SELECT min(alias) FROM patient_aliases WHERE patient_id = ${patientId} AND NOT merged AND version >= 0), ${patientId})`;

/** What the archive is to know of a Consent. */
export async function denialOf(database: Queryable, stored: Stored, timeZone: string) {
  const [patientId = ''] = stored.patientIds;
  const [{ archiveId = patientId, aliases = [] } = {}] = await database.query<{
    archiveId: string;
    aliases: string[];
  }>(sql`
    SELECT ${archiveIdOf(sql`${patientId}`)} AS "archiveId",
           ARRAY(SELECT alias FROM patient_aliases WHERE patient_id = ${patientId}) AS aliases`);
  return {
    consentId: stored.id,
    patientId: archiveId,
    otherPatientIds: [patientId, ...aliases].filter((id) => id !== archiveId),
    ...imagingDenial(consentRules(resourceOf(stored), timeZone)),
  };
}

export async function announceConsent(transaction: Transaction, stored: Stored, timeZone: string) {
  const [row] = await transaction.query<{ version: number }>(sql`
    SELECT nextval('event_versions') AS version
    FROM resources WHERE key = ${stored.key} AND version = ${stored.version} FOR UPDATE`);
  if (!row) return;
  const denial = await denialOf(transaction, stored, timeZone);
  transaction.publish('ConsentChanged', denial.patientId, { ...denial, version: row.version });
}

/** After the ids under which these patients are known have changed. */
export async function announceConsentsOf(
  transaction: Transaction,
  patientIds: readonly string[],
  timeZone: string,
) {
  if (patientIds.length === 0) return;
  const consents = await transaction.query<Stored>(sql`
    SELECT ${storedColumns} FROM search_values v JOIN resources r ON r.key = v.resource_key
    WHERE v.parameter = ${COMPARTMENT} AND v.value = ANY (${patientIds}) AND r.type = 'Consent'`);
  for (const consent of consents) await announceConsent(transaction, consent, timeZone);
}
