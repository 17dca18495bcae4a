import type { Migration } from '@gantry/runtime';

export const migrations: Migration[] = [
  {
    name: 'trail',
    sql: `
      -- The payload is the record. The other columns are derived from it, for searching.
      CREATE TABLE events (
        sequence bigint PRIMARY KEY,
        payload bytea NOT NULL,
        hash bytea NOT NULL,
        id text NOT NULL UNIQUE,
        recorded_at timestamptz NOT NULL,
        kind text NOT NULL,
        action text NOT NULL,
        outcome text NOT NULL,
        agent_name text NOT NULL,
        trace_id text NOT NULL,
        patient_ids text[] NOT NULL,
        entity_ids text[] NOT NULL
      );
      CREATE INDEX ON events (recorded_at, sequence);
      CREATE INDEX ON events (agent_name, recorded_at);
      CREATE INDEX ON events (trace_id);
      CREATE INDEX ON events USING gin (patient_ids);
      CREATE INDEX ON events USING gin (entity_ids);

      CREATE TABLE head (
        only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
        sequence bigint NOT NULL,
        hash bytea NOT NULL
      );
      INSERT INTO head (sequence, hash) VALUES (0, '');

      CREATE TABLE checkpoints (
        sequence bigint PRIMARY KEY,
        hash bytea NOT NULL,
        signed_at timestamptz NOT NULL,
        signature bytea NOT NULL,
        certificate bytea NOT NULL,
        timestamp_token bytea NOT NULL
      );

      CREATE TABLE forwarding (
        only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
        sequence bigint NOT NULL
      );
      INSERT INTO forwarding (sequence) VALUES (0)`,
  },
];
