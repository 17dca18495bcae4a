import { createHash } from 'node:crypto';
import type { AuditRecorded } from '@gantry/proto';

export interface Link {
  sequence: number;
  hash: Buffer;
}

/** SHA-256 of the previous hash (none for the first), the number as 8 bytes, and the payload. */
export function nextLink(previous: Link, payload: Uint8Array): Link {
  const sequence = previous.sequence + 1;
  const number = Buffer.alloc(8);
  number.writeBigUInt64BE(BigInt(sequence));
  const hash = createHash('sha256').update(previous.hash).update(number).update(payload).digest();
  return { sequence, hash };
}

/** The text that a checkpoint's signature covers. */
export function checkpointText({ sequence, hash }: Link, signedAt: Date): string {
  return `gantry audit checkpoint 1\n${sequence}\n${hash.toString('hex')}\n${signedAt.toISOString()}\n`;
}

/** What an index can hold of any text: no NUL, no half of a surrogate pair, and not too much. */
export function indexable(text: string): string {
  return Buffer.from(text.slice(0, 256).replaceAll('\0', '')).toString();
}

export function searchColumns(event: AuditRecorded) {
  return {
    id: indexable(event.id),
    recorded_at: event.recordedAt ?? new Date(0),
    kind: indexable(event.kind),
    action: indexable(event.action),
    outcome: indexable(event.outcome),
    agent_name: indexable(event.agent?.name ?? ''),
    trace_id: indexable(event.traceId),
    patient_ids: event.patientIds.map(indexable),
    entity_ids: event.entities.map((entity) => indexable(entity.id)),
  };
}
