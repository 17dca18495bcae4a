import { PatientChanged } from '@gantry/proto';
import {
  patientResourceId,
  type ServiceContext,
  type Sql,
  sql,
  type Transaction,
} from '@gantry/runtime';
import { recordDecision } from '../files/decisions.ts';
import type { Hold } from '../quarantine/reasons.ts';
import { withdraw } from '../quarantine/withdraw.ts';
import { wantedFacts } from './choice.ts';
import { correctStudy } from './correct-study.ts';
import {
  type Demographics,
  type Identity,
  type PatientFacts,
  plainlyOthers,
} from './demographics.ts';
import {
  factsOf,
  insertPatient,
  type PatientRow,
  patientColumns,
  patientInsertion,
  searchableName,
} from './registry.ts';

const MAX_FORMER = 16;

const STRANGER: Hold = {
  reason: 'patient-conflict',
  detail: 'The patient ID was registered for someone with another name and birth date',
};

const sameIdentity = (a: Identity, b: Identity) => a.id === b.id && a.issuer === b.issuer;

function sameDemographics(a: Demographics, b: Demographics): boolean {
  return a.name === b.name && a.birthDate === b.birthDate && a.sex === b.sex;
}

function retryQuarantined(patientIds: string[]): Sql {
  return sql`
    UPDATE quarantine SET retry = true
    WHERE received_patient ->> 'id' = ANY(${patientIds})
      AND reason LIKE '%-conflict' AND NOT dismissed`;
}

/** The usual case, in one statement: a patient who has no images yet. False for any other. */
async function registerNewcomer(transaction: Transaction, facts: PatientFacts, version: number) {
  const registered = await transaction.query(sql`
    WITH registered AS (${patientInsertion(facts, version)} RETURNING 1),
      retried AS (${retryQuarantined([facts.id])} AND EXISTS (SELECT FROM registered))
    SELECT FROM registered`);
  return registered.length > 0;
}

async function lockRows(transaction: Transaction, facts: PatientFacts, aliases: Identity[]) {
  await insertPatient(transaction, facts);
  for (const { id, issuer } of aliases) {
    await insertPatient(transaction, { id, issuer, name: '', birthDate: '', sex: '' });
  }
  const fhirIds = [facts, ...aliases].map(patientResourceId);
  return transaction.query<PatientRow>(sql`
    SELECT ${patientColumns} FROM patients WHERE fhir_id = ANY(${fhirIds})
    ORDER BY key FOR NO KEY UPDATE`);
}

async function save(
  transaction: Transaction,
  row: PatientRow,
  now: Demographics & { version: number },
  keep: boolean,
) {
  const { name, birthDate, sex } = row;
  const renamed = keep && !sameDemographics(row, now);
  const former = renamed ? [...row.former, { name, birthDate, sex }] : row.former;
  await transaction.query(sql`
    UPDATE patients SET
      name = ${now.name}, folded_name = ${searchableName(now.name)}, birth_date = ${now.birthDate},
      sex = ${now.sex}, former = ${sql.json(former.slice(-MAX_FORMER))}, merged_into = NULL,
      feed_version = ${now.version}
    WHERE key = ${row.key}`);
}

/** Brings a rename or a merge to the stored images. `replay` is set when a reindex does it. */
export async function onPatientChanged(
  context: ServiceContext,
  event: PatientChanged,
  transaction: Transaction,
  replay = false,
): Promise<void> {
  if (!event.patient?.identity?.id) throw new Error('PatientChanged names no patient');
  const facts = factsOf(event.patient);
  const aliases = event.aliases.filter((alias) => !sameIdentity(alias, facts));
  if (aliases.length === 0 && (await registerNewcomer(transaction, facts, event.version))) return;
  const rows = await lockRows(transaction, facts, aliases);
  const survivor = rows.find((row) => sameIdentity(row, facts));
  if (!survivor || (survivor.feedVersion ?? -Infinity) >= event.version) return;
  // Of a retired identity, only an event that turns the merge round is news.
  if (survivor.mergedInto && !rows.some(({ key }) => key === survivor.mergedInto)) return;

  const absorbed = rows.filter((row) => row !== survivor && row.mergedInto !== survivor.key);
  const absorbedKeys = absorbed.map(({ key }) => key);
  // Images came first under this ID, and the registration shows that they are of someone else.
  const stranger = survivor.feedVersion === null && plainlyOthers(survivor, facts);
  const now = {
    name: facts.name || survivor.name,
    birthDate: facts.birthDate || survivor.birthDate,
    sex: facts.sex || survivor.sex,
  };
  await save(transaction, survivor, { ...now, version: event.version }, !stranger);
  await transaction.query(sql`
    UPDATE patients SET merged_into = ${survivor.key}
    WHERE key = ANY(${absorbedKeys}) OR merged_into = ANY(${absorbedKeys})`);
  const first = survivor.feedVersion === null;
  if (!first && absorbed.length === 0 && sameDemographics(survivor, now)) return;

  await transaction.query(retryQuarantined(rows.map(({ id }) => id)));
  if (stranger) {
    const which = sql`st.patient_key = ${survivor.key} AND NOT st.reviewed`;
    await withdraw(context, transaction, which, STRANGER);
  }
  const studies = await transaction.query<{ key: number; uid: string }>(sql`
    SELECT key, uid FROM studies WHERE patient_key = ANY(${[survivor.key, ...absorbedKeys]})
    ORDER BY key`);
  const wanted = wantedFacts({ ...facts, fromFeed: true });
  for (const { key, uid } of studies) {
    const count = await correctStudy(context, transaction, key, survivor.key, wanted);
    if (count === 0) continue;
    transaction.audit({
      kind: 'instances-corrected',
      action: 'U',
      reason: absorbed.length > 0 ? 'patients were merged' : "the patient's record changed",
      patientIds: [facts, ...absorbed].map(patientResourceId),
      entities: [{ type: 'study', id: uid, details: { instances: String(count) } }],
    });
  }
  const renamed = !sameDemographics(survivor, now);
  if (!replay && (studies.length > 0 || absorbed.length > 0 || renamed)) {
    const patientChanged = PatientChanged.toJSON({ ...event, attributes: [] });
    await recordDecision(context.blobs, {
      patientChanged,
      former: stranger ? absorbed : rows,
    });
  }
}
