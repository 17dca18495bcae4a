import { foldName, likePattern } from '@gantry/dicom/matching';
import type { Patient } from '@gantry/proto';
import { patientResourceId, type Sql, sql, type Transaction } from '@gantry/runtime';
import type { Claim } from '../ingest/image.ts';
import type { Person } from './choice.ts';
import { type Demographics, type Identity, type PatientFacts, trimName } from './demographics.ts';

export interface PatientRow extends PatientFacts {
  key: number;
  former: Demographics[];
  mergedInto: number | null;
  feedVersion: number | null;
}

export const patientColumns = sql`
  key, id, issuer, name, birth_date AS "birthDate", sex, former,
  merged_into AS "mergedInto", feed_version AS "feedVersion"`;

export function factsOf({ identity, name, birthDate, sex }: Patient): PatientFacts {
  const { issuer = '', id = '' } = identity ?? {};
  return { issuer, id, name: trimName(name), birthDate, sex };
}

export const searchableName = (name: string) => foldName(name).slice(0, 512);

function personOf(survivor: PatientRow, aliases: PatientRow[]): Person {
  const rows = [survivor, ...aliases];
  const knownAs = rows.flatMap((row) => [row, ...row.former]);
  // A blank record contradicts nobody, so it would let every image through.
  const described = knownAs.filter(({ name, birthDate }) => name || birthDate);
  return {
    ...survivor,
    fromFeed: survivor.feedVersion !== null,
    identities: rows,
    knownAs: described.length > 0 ? described : [survivor],
  };
}

/** The survivors of the matching rows. No merge or rename touches them until the commit. */
async function findPeople(transaction: Transaction, condition: Sql): Promise<Person[]> {
  const found = await transaction.query<{ key: number }>(sql`
    SELECT coalesce(merged_into, key) AS key FROM patients WHERE ${condition} FOR SHARE`);
  if (found.length === 0) return [];
  const keys = found.map(({ key }) => key);
  const rows = await transaction.query<PatientRow>(sql`
    SELECT ${patientColumns} FROM patients
    WHERE key = ANY(${keys}) OR merged_into = ANY(${keys}) FOR SHARE`);
  const aliasesOf = ({ key }: PatientRow) => rows.filter((row) => row.mergedInto === key);
  return rows.filter((row) => !row.mergedInto).map((row) => personOf(row, aliasesOf(row)));
}

export async function personByKey(transaction: Transaction, key: number): Promise<Person> {
  const [person] = await findPeople(transaction, sql`key = ${key}`);
  if (!person) throw new Error(`the index has no patient ${key}`);
  return person;
}

export async function personByIdentity(transaction: Transaction, { id, issuer }: Identity) {
  return (await findPeople(transaction, sql`id = ${id} AND issuer = ${issuer}`)).at(0);
}

export function candidatesFor(transaction: Transaction, claim: Claim): Promise<Person[]> {
  if (claim.id !== '') return findPeople(transaction, sql`id = ${claim.id}`);
  const family = searchableName(claim.name).split(/[\^=]/)[0];
  if (!family) return Promise.resolve([]);
  return findPeople(transaction, sql`folded_name LIKE ${`${likePattern(family)}%`}`);
}

export function patientInsertion(facts: PatientFacts, feedVersion: number | null = null) {
  const { id, issuer, name, birthDate, sex } = facts;
  return sql`
    INSERT INTO patients (id, issuer, fhir_id, name, folded_name, birth_date, sex, feed_version)
    VALUES (${id}, ${issuer}, ${patientResourceId(facts)}, ${name}, ${searchableName(name)},
            ${birthDate}, ${sex}, ${feedVersion})
    ON CONFLICT (id, issuer) DO NOTHING`;
}

export async function insertPatient(transaction: Transaction, facts: PatientFacts): Promise<void> {
  await transaction.query(patientInsertion(facts));
}

/** The person of this identity, who may be new, or known with other demographics. */
export async function ensurePerson(transaction: Transaction, facts: PatientFacts): Promise<Person> {
  await insertPatient(transaction, facts);
  const person = await personByIdentity(transaction, facts);
  if (!person) throw new Error('a patient vanished from the index');
  return person;
}
