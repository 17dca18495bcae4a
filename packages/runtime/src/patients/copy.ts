// A service's own copy of what the feed and FHIR clients have said of each patient.
import { isDeepStrictEqual } from 'node:util';
import {
  blankRecord,
  type Identity,
  identifiersOf,
  idsOf,
  lookupKeysOf,
  type PatientRecord,
  Patients,
  patientResourceId,
  recordsAfter,
  updatedRecord,
} from '@gantry/identity';
import type * as proto from '@gantry/proto';
import { authoritiesOf, type HospitalSiteSpec } from '@gantry/site';
import type { Queryable, Transaction } from '../database/database.ts';
import type { Migration } from '../database/migrations.ts';
import { type Sql, sql } from '../database/sql.ts';
import { namedPatient, recordOfEvent } from './events.ts';

export const patientRecordsMigration: Migration = {
  name: 'runtime/patient-records',
  sql: `
    CREATE TABLE patient_records (
      -- The FHIR ids that the record's identity, and that of its survivor, derive.
      key text COLLATE "C" NOT NULL,
      person text COLLATE "C" NOT NULL,
      source text NOT NULL,
      lookup_keys text[] COLLATE "C" NOT NULL,
      record jsonb NOT NULL,
      changed_at timestamptz NOT NULL DEFAULT now(),
      PRIMARY KEY (key, source)
    );
    CREATE INDEX ON patient_records (person);
    CREATE INDEX ON patient_records USING gin (lookup_keys) WITH (fastupdate = off);

    -- A plan is kept for a connection's life. One made for a small table would scan a large one.
    CREATE FUNCTION find_patient_records(wanted text[]) RETURNS SETOF jsonb LANGUAGE plpgsql STABLE
    SET enable_seqscan = off SET plan_cache_mode = force_generic_plan AS $$
    BEGIN
      RETURN QUERY SELECT record FROM patient_records
      WHERE person = ANY (ARRAY(
        SELECT person FROM patient_records WHERE lookup_keys && (wanted COLLATE "C")));
    END $$`,
};

export type Site = Pick<HospitalSiteSpec, 'assigningAuthorities'>;

/** Everyone who has one of these IDs, whoever issued it, and everyone who shares an ID with them. */
export async function loadPatients(database: Queryable, site: Site, ids: Iterable<string>) {
  const find = async (keys: Set<string>) => {
    const rows = await database.query<{ record: PatientRecord }>(sql`
      SELECT record FROM find_patient_records(${[...keys]}) AS record`);
    return rows.map(({ record }) => record);
  };
  const asked = new Set([...ids].map((id) => id.replaceAll('\0', '')));
  const found = await find(asked);
  const all = new Set([...asked, ...found.flatMap(idsOf)]);
  return new Patients(all.size > asked.size ? await find(all) : found, authoritiesOf(site));
}

/** The FHIR ids under which a person is or was known. */
export function resourceIdsOf(patients: Patients, person: Patients['people'][number]): string[] {
  const spellings = identifiersOf(person).flatMap((one) => patients.authorities.spellings(one));
  const own = spellings.filter((identity) => (patients.find(identity) ?? person) === person);
  const written = person.records.flatMap(({ resourceId }) => resourceId || []);
  return [...new Set([...own.map(patientResourceId), ...written])];
}

interface Stored {
  record: PatientRecord;
  changedAt: Date;
}

const locking = (identities: readonly Identity[]) => sql`
  SELECT record, changed_at AS "changedAt" FROM patient_records
  WHERE key = ANY (${identities.map(patientResourceId)}) ORDER BY key, source FOR UPDATE`;

const lock = (transaction: Transaction, identities: readonly Identity[]) =>
  transaction.query<Stored>(locking(identities));

function storedAs(stored: readonly Stored[], { identity, source }: PatientRecord) {
  const key = patientResourceId(identity);
  return stored.find(
    ({ record }) => record.source === source && patientResourceId(record.identity) === key,
  );
}

/** What an event has changed in the copy. */
export interface PatientChanges {
  records: { before: PatientRecord | undefined; after: PatientRecord }[];
  /** The keys of whatever may have to be decided again: IDs, and names for images without one. */
  lookupKeys: string[];
}

/** With `at`, the records are restored ones, whose versions may be lower. */
function saving(records: readonly PatientRecord[], condition: Sql, at?: Date): Sql {
  const rows = records.map((record) => ({
    key: patientResourceId(record.identity),
    person: patientResourceId(record.survivor ?? record.identity),
    source: record.source,
    lookup_keys: lookupKeysOf(record),
    record,
  }));
  return sql`
    INSERT INTO patient_records AS old (key, person, source, lookup_keys, record, changed_at)
    SELECT *, coalesce(${at ?? null}, now())
    FROM jsonb_to_recordset(${JSON.stringify(rows).replace(/(\\\\)|\\u0000/g, '$1')}::jsonb)
      AS news (key text, person text, source text, lookup_keys text[], record jsonb)
    WHERE ${condition}
    ON CONFLICT (key, source) DO UPDATE SET
      (person, lookup_keys, record, changed_at)
      = (excluded.person, excluded.lookup_keys, excluded.record, excluded.changed_at)
    WHERE old.record -> 'version' <= excluded.record -> 'version' OR ${at !== undefined}`;
}

function changesOf(stored: readonly Stored[], news: readonly PatientRecord[]): PatientChanges {
  const records = news.map((after) => ({ before: storedAs(stored, after)?.record, after }));
  const touched = records.flatMap(({ before, after }) => (before ? [before, after] : [after]));
  return { records, lookupKeys: [...new Set(touched.flatMap(lookupKeysOf))] };
}

async function save(
  transaction: Transaction,
  stored: readonly Stored[],
  news: PatientRecord[],
  at?: Date,
) {
  if (news.length > 0) await transaction.query(saving(news, sql`true`, at));
  return changesOf(stored, news);
}

/** Lets the publisher of a record act on it at once. Its event, which comes later, is still news. */
export async function anticipatePatientRecord(transaction: Transaction, record: PatientRecord) {
  await save(transaction, [], [{ ...record, version: record.version - 1 }]);
}

export type PatientNews = Pick<proto.PatientChanged, 'records'> & Partial<proto.PatientChanged>;

/**
 * Takes an event into the copy. Each record has its own version, so events may repeat and come in
 * any order. Only the worklist needs the further attributes, such as the address.
 */
export async function applyPatientNews(
  transaction: Transaction,
  event: PatientNews,
  { keepAttributes = false } = {},
): Promise<PatientChanges> {
  const kept = (record: PatientRecord) =>
    keepAttributes ? record : { ...record, attributes: undefined };
  if (event.records.length > 0) {
    const records = event.records.map(recordOfEvent).map(kept);
    // A new patient, as most are, takes one statement.
    const stored = await transaction.query<Stored>(sql`
      WITH stored AS (${locking(records.map(({ identity }) => identity))}),
        first AS (${saving(records, sql`NOT EXISTS (SELECT FROM stored)`)})
      SELECT * FROM stored`);
    if (stored.length === 0) return changesOf([], records);
    const news = records.flatMap((one) => updatedRecord(storedAs(stored, one)?.record, one) ?? []);
    return save(transaction, stored, news);
  }
  const { version = 0, aliases = [], resourceId, attributes } = event;
  const { issuer, id, ...demographics } = namedPatient(event.patient);
  const summary = { identity: { issuer, id }, version, demographics, aliases, resourceId };
  const stored = await lock(transaction, [summary.identity, ...aliases]);
  const [own, ...retired] = recordsAfter(
    stored.map(({ record }) => record),
    summary,
  );
  return save(transaction, stored, own ? [kept({ ...own, attributes }), ...retired] : []);
}

/** Below every version that an owner gives. */
const RESTORED = Number.MIN_SAFE_INTEGER;

/** Whether two records say the same, whatever their versions. */
export function saysTheSame(...records: [PatientRecord | undefined, PatientRecord]): boolean {
  const [one, other] = records.map((record) =>
    JSON.parse(JSON.stringify({ ...record, version: 0 })),
  );
  return isDeepStrictEqual(one, other);
}

/**
 * Takes back records that were noted outside the database at some time. They yield to whatever has
 * been heard since, and to the owner's next word, whose versions may have started over.
 */
export async function restorePatientRecords(
  transaction: Transaction,
  records: readonly PatientRecord[],
  at: Date,
): Promise<PatientChanges> {
  const stored = await lock(
    transaction,
    records.map(({ identity }) => identity),
  );
  const news = records.flatMap((noted) => {
    const { record = blankRecord(noted.identity, noted.source), changedAt } =
      storedAs(stored, noted) ?? {};
    const [older, newer] = changedAt && changedAt > at ? [noted, record] : [record, noted];
    const merged = updatedRecord({ ...older, version: 0 }, { ...newer, version: 1 });
    if (!merged) return [];
    const stands = changedAt && (newer === record || saysTheSame(record, merged));
    return { ...merged, version: stands ? record.version : RESTORED };
  });
  const latest = Math.max(at.getTime(), ...stored.map(({ changedAt }) => changedAt.getTime()));
  return save(transaction, stored, news, new Date(latest));
}
