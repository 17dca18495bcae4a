import type { Message } from '@gantry/hl7';
import { Hl7Error } from '@gantry/hl7';
import { type AuditAgent, type AuditEntry, sqlState, type Transaction } from '@gantry/runtime';
import type { Effect } from '../feed/effect.ts';
import { applyEffects, effectsOf, typeOf } from '../feed/message-types.ts';
import { keysIn } from '../journal/journal.ts';
import type { Verdict } from '../journal/verdict.ts';
import type { Reading } from '../reading/reading.ts';
import { idOf } from '../records/entry.ts';
import { publishChanges, publishState } from '../records/events.ts';
import { Records } from '../records/records.ts';
import { storedRecords } from '../records/store.ts';

const MAX_COLLISIONS = 10;
const MAX_AUDITED_RESOURCES = 50;

export const isCollision = (error: unknown) => sqlState(error) === '23505';

/** Runs `work` again when another connection has created one of its rows first. */
export async function despiteCollisions<Result>(work: () => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (!isCollision(error) || attempt === MAX_COLLISIONS) throw error;
    }
  }
}

/**
 * Publishes what a message changes; the caller writes the changes with the journal. A message that
 * changes nothing may have been sent again because its events were lost, so the state of what it
 * touches is published.
 */
export async function applyIn(transaction: Transaction, effects: readonly Effect[] = []) {
  const records = new Records(storedRecords(transaction));
  await applyEffects(effects, records);
  if (!publishChanges(records, transaction)) await publishState(records.keys(), transaction);
  return records;
}

/** For a message that has been applied before. It changes no record. */
export async function publishAgain(
  transaction: Transaction,
  reading: Reading,
  terms: readonly string[],
) {
  const records = new Records(storedRecords(transaction));
  try {
    await applyEffects(effectsOf(reading) ?? [], records);
  } catch (error) {
    // Later messages may have made it one that would be refused. The journal knows what it touched then.
    if (!(error instanceof Hl7Error)) throw error;
  }
  await publishState([...new Set([...records.keys(), ...keysIn(terms)])], transaction);
}

export function patientIdsOf(records: Records | undefined): string[] {
  return (records?.touched() ?? []).filter((entry) => entry.patient).map(({ key }) => idOf(key));
}

export function auditOf(
  id: string,
  message: Message | undefined,
  agent: AuditAgent,
  { error }: Verdict,
  records?: Records,
): AuditEntry {
  const touched = records?.touched().filter((entry) => entry.resource) ?? [];
  const isOrder = touched.some((entry) => entry.order);
  const changes =
    records?.changes().filter(({ entry }) => (isOrder ? entry.order : entry.resource)) ?? [];
  const details = { type: message ? typeOf(message) : '', controlId: message?.controlId ?? '' };
  const kind =
    message?.code === 'ADT' && touched.length > 0 ? 'patient-record' : 'message-received';
  const written = changes.length > 0 && changes.every(({ before }) => !before) ? 'C' : 'U';
  return {
    kind: isOrder ? 'order-record' : kind,
    action: touched.length > 0 ? written : 'E',
    outcome: error ? 'refused' : 'success',
    reason: error?.message,
    agent,
    patientIds: patientIdsOf(records),
    entities: [
      { type: 'message', id, details },
      ...touched
        .slice(0, MAX_AUDITED_RESOURCES)
        .map(({ key }) => ({ type: 'resource' as const, id: key })),
    ],
  };
}
