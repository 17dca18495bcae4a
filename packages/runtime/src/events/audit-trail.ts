import { batcher } from '../batcher.ts';
import type { Database } from '../database/database.ts';
import { insertIntoOutbox } from '../database/outbox.ts';
import { type AuditEntry, auditEvent } from '../messages/audit-entry.ts';
import type { Envelope } from '../messages/envelope.ts';
import type { TraceContext } from '../telemetry/tracer.ts';

export interface AuditTrail {
  /** Resolves once the entry is durable. Inside a transaction, use `transaction.audit`. */
  record(entry: AuditEntry, traceContext?: TraceContext): Promise<void>;
}

/** Entries go to the service's own outbox, so that nothing waits for the audit service. */
export function auditTrail(database: Database): AuditTrail {
  const write = batcher<Envelope>(async (envelopes) => {
    await database.query(insertIntoOutbox(envelopes));
    database.onPublished();
  });
  return {
    record: async (entry, traceContext) => write(auditEvent(database.service, entry, traceContext)),
  };
}
