import type { Message } from '@gantry/hl7';
import { type AuditAgent, type AuditEntry, sqlState, type Transaction } from '@gantry/runtime';
import type { Effect } from '../feed/effect.ts';
import { applyEffects, typeOf } from '../feed/message-types.ts';
import type { Verdict } from '../journal/verdict.ts';
import { idOf } from '../records/entry.ts';
import { publishChanges } from '../records/events.ts';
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

/** Applies a message and publishes its events. The caller writes the changes with the journal. */
export async function applyIn(transaction: Transaction, effects: readonly Effect[] = []) {
  const records = new Records(storedRecords(transaction));
  await applyEffects(effects, records);
  publishChanges(records, transaction);
  return records;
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
