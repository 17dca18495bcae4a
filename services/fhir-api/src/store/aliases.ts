import { type Queryable, sql, type Transaction } from '@gantry/runtime';
export interface Alias {
  patientId: string;
  /** False: the alias is the id that the Patient's own identity derives. */
  merged: boolean;
}

const mergeLock = sql`hashtextextended('fhir-api/patient-aliases', 0)`;

/** No alias changes while a transaction that has read one is open, so it may remember them. */
const known = new WeakMap<Transaction, Map<string, Alias | undefined>>();

export async function aliasesOf(
  transaction: Transaction,
  ids: readonly string[],
): Promise<ReadonlyMap<string, Alias | undefined>> {
  let aliases = known.get(transaction);
  if (!aliases) {
    await transaction.query(sql`SELECT pg_advisory_xact_lock_shared(${mergeLock})`);
    aliases = new Map();
    known.set(transaction, aliases);
  }
  const missing = ids.filter((id) => !aliases.has(id));
  if (missing.length === 0) return aliases;
  const rows = await transaction.query<Alias & { alias: string }>(sql`
    SELECT alias, patient_id AS "patientId", merged FROM patient_aliases WHERE alias = ANY (${missing})`);
  for (const id of missing) aliases.set(id, undefined);
  for (const { alias, ...meaning } of rows) aliases.set(alias, meaning);
  return aliases;
}

export async function aliasOf(transaction: Transaction, id: string): Promise<Alias | undefined> {
  return (await aliasesOf(transaction, [id])).get(id);
}

export async function survivorOf(transaction: Transaction, id: string): Promise<string> {
  return (await aliasOf(transaction, id))?.patientId ?? id;
}

/** Waits for the writes in progress, and keeps others waiting until the commit. */
export async function lockAliases(transaction: Transaction): Promise<void> {
  await transaction.query(sql`SELECT pg_advisory_xact_lock(${mergeLock})`);
  known.set(transaction, new Map());
}

/**
 * Makes the id that a Patient's own identity derives mean that Patient. Its row has a version of 0
 * or more, and those of the patient's other identities have -1.
 */
export async function saveLink(
  transaction: Transaction,
  alias: string,
  patientId: string,
): Promise<void> {
  await lockAliases(transaction);
  await transaction.query(sql`
    INSERT INTO patient_aliases (alias, patient_id, merged, version) VALUES (${alias}, ${patientId}, false, 0)
    ON CONFLICT DO NOTHING`);
}

/** Forgets the identity that a Patient no longer has. Says whether there was one. */
export async function dropLink(transaction: Transaction, patientId: string, keep: string) {
  const dropped = await transaction.query<{ alias: string }>(sql`
    DELETE FROM patient_aliases
    WHERE patient_id = ${patientId} AND NOT merged AND version >= 0 AND alias <> ${keep}
    RETURNING alias`);
  for (const { alias } of dropped) known.get(transaction)?.delete(alias);
  return dropped.length > 0;
}

/** Sets what these ids mean, and returns the differences. `inUse` are the ids of Patient resources. */
export async function replaceAliases(
  transaction: Transaction,
  wanted: ReadonlyMap<string, Alias | undefined>,
  inUse: ReadonlySet<string>,
) {
  const rows = await transaction.query<Alias & { alias: string }>(sql`
    SELECT alias, patient_id AS "patientId", merged FROM patient_aliases WHERE alias = ANY (${[...wanted.keys()]})`);
  const changes = [...wanted]
    .map(([id, after]) => ({ id, after, before: rows.find(({ alias }) => alias === id) }))
    .filter(
      ({ before, after }) =>
        before?.patientId !== after?.patientId || before?.merged !== after?.merged,
    );
  if (changes.length === 0) return changes;
  // A new spelling of an ID changes nothing that a write in progress can have read.
  if (changes.some(({ id, before, after }) => before || after?.merged || inUse.has(id)))
    await lockAliases(transaction);
  const kept = changes.flatMap(({ id, after }) => (after ? [{ alias: id, ...after }] : []));
  await transaction.query(sql`
    WITH dropped AS (
      DELETE FROM patient_aliases WHERE alias = ANY (${changes.flatMap(({ id, after }) => (after ? [] : [id]))}))
    INSERT INTO patient_aliases (alias, patient_id, merged, version)
    SELECT *, -1 FROM jsonb_to_recordset(${sql.json(kept)}) AS kept (alias text, "patientId" text, merged boolean)
    ON CONFLICT (alias) DO UPDATE SET patient_id = excluded.patient_id, merged = excluded.merged`);
  for (const { id } of changes) known.get(transaction)?.delete(id);
  return changes;
}

/** Each other id under which these patients are or were known, with the patient that it means. */
export async function otherIdsOf(database: Queryable, patientIds: readonly string[]) {
  if (patientIds.length === 0) return new Map<string, string>();
  const rows = await database.query<{ alias: string; patient_id: string }>(sql`
    SELECT alias, patient_id FROM patient_aliases WHERE patient_id = ANY (${patientIds}::text[])`);
  return new Map(rows.map((row) => [row.alias, row.patient_id]));
}
