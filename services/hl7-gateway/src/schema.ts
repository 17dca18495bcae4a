import type { Migration } from '@gantry/runtime';

export const migrations: readonly Migration[] = [
  {
    name: 'feed',
    sql: `
      -- What the feed has said of each patient, visit, order and so on; see records/entry.ts.
      CREATE TABLE records (
        key text COLLATE "C" PRIMARY KEY,
        version bigint NOT NULL,
        owner text COLLATE "C",
        refs text[],
        entry json NOT NULL
      );
      CREATE INDEX records_owner ON records (owner) WHERE owner IS NOT NULL;

      -- A plan is kept for a connection's life. One made for a small table would scan a large one.
      CREATE FUNCTION lock_records(keys text[]) RETURNS SETOF records LANGUAGE plpgsql
      SET enable_seqscan = off SET plan_cache_mode = force_generic_plan AS $$
      BEGIN
        RETURN QUERY SELECT * FROM records
        WHERE key = ANY (keys || ARRAY(SELECT unnest(refs) FROM records WHERE key = ANY (keys)))
        ORDER BY key FOR UPDATE;
      END $$`,
  },
  {
    name: 'journal',
    sql: `
      CREATE TABLE messages (
        id uuid PRIMARY KEY,
        position bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
        received_at timestamptz NOT NULL DEFAULT now(),
        -- Absent where the same message may fare better when it comes again.
        digest bytea CONSTRAINT messages_digest UNIQUE,
        sender text NOT NULL,
        application text NOT NULL,
        facility text NOT NULL,
        address text NOT NULL,
        type text NOT NULL,
        control_id text NOT NULL,
        raw bytea NOT NULL,
        encoding text NOT NULL,
        outcome text NOT NULL,
        error json,
        warnings text[] NOT NULL,
        acks text[] NOT NULL,
        terms text[] COLLATE "C" NOT NULL,
        trace_id text NOT NULL,
        configuration text NOT NULL,
        repeats integer NOT NULL DEFAULT 0,
        replayed_at timestamptz
      );
      CREATE INDEX messages_terms ON messages USING gin (terms);
      CREATE INDEX messages_received ON messages USING brin (received_at);
      CREATE INDEX messages_refused ON messages (position) WHERE outcome IN ('error', 'rejected');

      CREATE UNLOGGED TABLE budgets (
        sender text PRIMARY KEY,
        tokens float8 NOT NULL,
        spent_at timestamptz NOT NULL
      )`,
  },
  {
    name: 'outbound',
    sql: `
      -- A row is deleted once its message is acknowledged; the audit trail keeps the fact.
      CREATE TABLE deliveries (
        id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        route text NOT NULL,
        message_id uuid,
        type text NOT NULL,
        control_id text NOT NULL,
        content text NOT NULL,
        encoding text NOT NULL,
        patient_ids text[] NOT NULL,
        traceparent text NOT NULL,
        tracestate text NOT NULL,
        queued_at timestamptz NOT NULL DEFAULT now(),
        failed boolean NOT NULL DEFAULT false,
        attempts integer NOT NULL DEFAULT 0,
        rejections integer NOT NULL DEFAULT 0,
        next_attempt_at timestamptz NOT NULL DEFAULT now(),
        last_error text NOT NULL DEFAULT ''
      );
      CREATE INDEX deliveries_queue ON deliveries (route, id);

      CREATE TABLE route_leases (
        route text PRIMARY KEY,
        holder text NOT NULL,
        expires_at timestamptz NOT NULL
      );

      CREATE TABLE exam_progress (
        order_id text PRIMARY KEY,
        version bigint NOT NULL,
        status text NOT NULL
      )`,
  },
  {
    name: 'identity',
    sql: `
      -- Patients are published twice. During a rolling upgrade a replica of the earlier release may
      -- take the first event, and it keeps no copy of the records.
      INSERT INTO backfills (name, not_before)
      SELECT name, now() + delay
      FROM (VALUES (1, 'patients', interval '0'), (2, 'orders', '0'), (3, 'reports', '0'),
                   (4, 'patients', '1 hour'), (5, 'orders', '1 hour'), (6, 'reports', '1 hour'))
        AS steps (rank, name, delay)
      WHERE EXISTS (SELECT FROM records) ORDER BY rank`,
  },
  {
    name: 'changed-at',
    sql: 'ALTER TABLE records ADD changed_at timestamptz NOT NULL DEFAULT now()',
  },
];
