import type { Database } from '../database/database.ts';
import { sql } from '../database/sql.ts';
import type { Envelope } from '../messages/envelope.ts';
import type { EventTransport } from './transport.ts';

const BATCH_EVENTS = 500;
export const BATCH_BYTES = 4 * 1024 * 1024;

/** Moves one batch from the outbox to the transport, and says whether more may be waiting. */
export async function relay(database: Database, transport: EventTransport): Promise<boolean> {
  // A deletion lost in a crash only sends its events again.
  return database.transaction(
    async (transaction) => {
      const envelopes = await transaction.query<Envelope>(sql`
        WITH oldest AS (
          SELECT id, octet_length(payload) AS size FROM outbox
          ORDER BY id LIMIT ${BATCH_EVENTS} FOR UPDATE SKIP LOCKED
        ), sized AS (
          SELECT id, sum(size) OVER (ORDER BY id) - size AS before FROM oldest
        ), taken AS (
          DELETE FROM outbox
          WHERE id = ANY (ARRAY(SELECT id FROM sized WHERE before < ${BATCH_BYTES}))
          RETURNING *
        )
        SELECT type, key, payload, traceparent, tracestate FROM taken ORDER BY id`);
      if (envelopes.length > 0) await transport.send(envelopes);
      return isFullBatch(envelopes, BATCH_EVENTS);
    },
    { durable: false },
  );
}

export function isFullBatch(envelopes: readonly Envelope[], limit: number): boolean {
  const bytes = envelopes.reduce((sum, envelope) => sum + envelope.payload.length, 0);
  return envelopes.length === limit || bytes >= BATCH_BYTES;
}

export async function outboxAgeSeconds(database: Database): Promise<number> {
  const [oldest] = await database.query<{ age: number }>(sql`
    SELECT extract(epoch FROM now() - created_at)::float8 AS age FROM outbox ORDER BY id LIMIT 1`);
  return oldest?.age ?? 0;
}
