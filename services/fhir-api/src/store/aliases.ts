import { type Queryable, sql, type Transaction } from '@gantry/runtime';
import type { Resource } from '../formats/json.ts';
import { mapReferences, parseReference } from '../formats/references.ts';
import { patientsOf } from '../index/rows.ts';

export interface Alias {
  patientId: string;
  /** False: the alias is the id that the Patient's own identity derives. */
  merged: boolean;
}

const mergeLock = sql`hashtextextended('fhir-api/patient-aliases', 0)`;

/** No alias changes while a transaction that has read one is open, so it may remember them. */
const known = new WeakMap<Transaction, Map<string, Alias | undefined>>();

export async function aliasOf(transaction: Transaction, id: string): Promise<Alias | undefined> {
  let aliases = known.get(transaction);
  if (!aliases) {
    await transaction.query(sql`SELECT pg_advisory_xact_lock_shared(${mergeLock})`);
    aliases = new Map();
    known.set(transaction, aliases);
  }
  if (!aliases.has(id)) {
    const [alias] = await transaction.query<Alias>(sql`
      SELECT patient_id AS "patientId", merged FROM patient_aliases WHERE alias = ${id}`);
    aliases.set(id, alias);
  }
  return aliases.get(id);
}

export async function survivorOf(transaction: Transaction, id: string): Promise<string> {
  return (await aliasOf(transaction, id))?.patientId ?? id;
}

/** Makes `alias`, and every id that meant it, mean `patientId`. Waits for writes in progress. */
export async function saveAlias(
  transaction: Transaction,
  alias: string,
  { patientId, merged }: Alias,
  version = 0,
): Promise<void> {
  await transaction.query(sql`SELECT pg_advisory_xact_lock(${mergeLock})`);
  known.set(transaction, new Map());
  await transaction.query(sql`DELETE FROM patient_aliases WHERE alias = ${patientId}`);
  await transaction.query(sql`
    UPDATE patient_aliases SET patient_id = ${patientId}, merged = true WHERE patient_id = ${alias}`);
  await transaction.query(sql`
    INSERT INTO patient_aliases (alias, patient_id, merged, version)
    VALUES (${alias}, ${patientId}, ${merged}, ${version})
    ON CONFLICT (alias) DO UPDATE
    SET patient_id = excluded.patient_id, merged = excluded.merged, version = excluded.version`);
}

/** Forgets the identities that a Patient no longer has. Says whether there were any. */
export async function dropLinks(transaction: Transaction, patientId: string, keep: string) {
  const dropped = await transaction.query<{ alias: string }>(sql`
    DELETE FROM patient_aliases WHERE patient_id = ${patientId} AND NOT merged AND alias <> ${keep}
    RETURNING alias`);
  for (const { alias } of dropped) known.get(transaction)?.delete(alias);
  return dropped.length > 0;
}

/** Each other id under which these patients are or were known, with the patient that it means. */
export async function otherIdsOf(database: Queryable, patientIds: readonly string[]) {
  if (patientIds.length === 0) return new Map<string, string>();
  const rows = await database.query<{ alias: string; patient_id: string }>(sql`
    SELECT alias, patient_id FROM patient_aliases WHERE patient_id = ANY (${patientIds}::text[])`);
  return new Map(rows.map((row) => [row.alias, row.patient_id]));
}

/** The resource, filed under the patients that its own are aliases of. */
export async function withSurvivors(transaction: Transaction, resource: Resource) {
  if (resource.resourceType === 'Patient') return resource;
  const survivors = new Map<string, string>();
  for (const id of patientsOf(resource)) {
    const alias = await aliasOf(transaction, id);
    if (alias) survivors.set(id, alias.patientId);
  }
  if (survivors.size === 0) return resource;
  return mapReferences(resource, (reference) => {
    const target = parseReference(reference);
    const survivor = target?.type === 'Patient' && survivors.get(target.id);
    return survivor ? `Patient/${survivor}` : reference;
  });
}
