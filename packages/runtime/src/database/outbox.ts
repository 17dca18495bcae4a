import type { Envelope } from '../messages/envelope.ts';
import type { Migration } from './migrations.ts';
import type { Sql } from './sql.ts';
import { sql } from './sql.ts';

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
