import { batcher } from '../batcher.ts';
import type { Database } from '../database/database.ts';
import type { Envelope } from '../events/envelope.ts';
import { insertIntoOutbox } from '../events/outbox.ts';
import type { TraceContext } from '../telemetry/tracer.ts';
import { type AuditEntry, auditEvent } from './entry.ts';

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
