import type { Database } from '../database/database.ts';
import type { Migration } from '../database/migrations.ts';
import { type Sql, sql } from '../database/sql.ts';
import type { Envelope } from './envelope.ts';
import type { EventTransport } from './transport.ts';

export const outboxMigration: Migration = {
  name: 'runtime/outbox',
  sql: `
    CREATE TABLE outbox (
      id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      type text NOT NULL,
      key text NOT NULL,
      payload bytea NOT NULL,
      traceparent text NOT NULL,
      tracestate text NOT NULL,
      created_at timestamptz NOT NULL DEFAULT now()
    ) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 2000,
            vacuum_truncate = false)`,
};

const BATCH_EVENTS = 500;
export const BATCH_BYTES = 4 * 1024 * 1024;

/** The envelopes as rows of (type, key, payload, traceparent, tracestate). */
export function envelopeRows(envelopes: readonly Envelope[]): Sql {
  const column = (name: keyof Envelope) => envelopes.map((envelope) => envelope[name]);
  // One binary parameter, cut up by the server: pg would send a bytea[] as hexadecimal text.
  const lengths = envelopes.map((envelope) => envelope.payload.length);
  let end = 1;
  const starts = lengths.map((length) => {
    end += length;
    return end - length;
  });
  const payloads = Buffer.concat(envelopes.map((envelope) => envelope.payload));
  return sql`
    SELECT type, key, substring(${payloads}::bytea FROM start FOR length), traceparent, tracestate
    FROM unnest(${column('type')}::text[], ${column('key')}::text[], ${starts}::int[],
                ${lengths}::int[], ${column('traceparent')}::text[], ${column('tracestate')}::text[])
      AS event (type, key, start, length, traceparent, tracestate)`;
}

export function insertIntoOutbox(envelopes: readonly Envelope[]): Sql {
  return sql`
    INSERT INTO outbox (type, key, payload, traceparent, tracestate)
    ${envelopeRows(envelopes)}`;
}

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
