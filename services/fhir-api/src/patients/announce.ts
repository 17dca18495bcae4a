// A Patient that a client writes goes to the worklist and the archive, as one from HL7 does.

import type { PatientRecord } from '@gantry/identity';
import { extendHistory, type Identifier, patientResourceId } from '@gantry/identity';
import type { Migration, Publisher, Transaction } from '@gantry/runtime';
import { anticipatePatientRecord, eventPatient, eventRecord, sql } from '@gantry/runtime';
import type { Resource } from '../formats/json.ts';
import type { Work, WritingSession } from '../session/session.ts';
import { survivorOf } from '../store/aliases.ts';
import { demographicsOf } from './demographics.ts';
import { otherIdsOf } from './identity.ts';

export const announcedMigration: Migration = {
  name: 'announced-patients',
  sql: `
    -- What was last published of each. The service's copy of the records has it only through the event.
    CREATE TABLE announced_patients (
      key text COLLATE "C" PRIMARY KEY,
      record jsonb NOT NULL,
      changed_at timestamptz NOT NULL DEFAULT now()
    );
    INSERT INTO announced_patients SELECT key, record, changed_at FROM patient_records WHERE source = 'client'`,
};

/** Keeps these events' versions below those of the HL7 feed, which start at 1. */
const BELOW_THE_FEED = -(2 ** 52);

/** The Patient resource that messages and images with this identity go to. */
export function holderOf({ transaction }: Work, identity: Identifier): Promise<string> {
  return survivorOf(transaction, patientResourceId(identity));
}

/** `resourceId` is empty when the resource has given the identity up. `before` is what it replaces. */
export async function announcePatient(
  session: WritingSession,
  identity: Identifier,
  resourceId: string,
  patient: Resource,
  before?: Resource,
): Promise<void> {
  const { transaction } = session;
  const [next] = await transaction.query<{ version: number }>(sql`
    SELECT nextval('event_versions') AS version`);
  const version = BELOW_THE_FEED + (next?.version ?? 0);
  const demographics = demographicsOf(patient);
  const history = extendHistory(before ? [demographicsOf(before)] : [], [demographics]);
  const otherIds = resourceId ? otherIdsOf(session, patient, identity) : [];
  const record = {
    identity,
    source: 'client' as const,
    version,
    otherIds,
    demographics,
    history,
    resourceId,
  };
  // A message for this patient may be next, and must not make a second Patient.
  if (resourceId && !before) await anticipatePatientRecord(transaction, record);
  transaction.defer(sql`
    INSERT INTO announced_patients VALUES (${patientResourceId(identity)}, ${sql.json(record)})
    ON CONFLICT (key) DO UPDATE SET record = excluded.record, changed_at = now()`);
  publish(transaction, record);
}

function publish(transaction: Transaction, record: PatientRecord): void {
  const { identity, version, demographics, resourceId = '' } = record;
  transaction.publish('PatientChanged', patientResourceId(identity), {
    version,
    patient: eventPatient(identity, demographics),
    aliases: [],
    attributes: [],
    resourceId,
    records: [eventRecord(record)],
  });
}

export const republishPatients: Publisher = async (transaction, { after, limit, since }) => {
  const rows = await transaction.query<{ key: string; record: PatientRecord }>(sql`
    SELECT key, record FROM announced_patients WHERE key > ${after} AND changed_at >= ${since}
    ORDER BY key LIMIT ${limit}`);
  for (const { record } of rows) publish(transaction, record);
  return rows.at(-1)?.key;
};
