import type { Migration } from '@gantry/runtime';

export const subscriptionMigration: Migration = {
  name: 'subscriptions',
  sql: `
    -- The state of delivery of each Subscription resource.
    CREATE TABLE subscriptions (
      id text COLLATE "C" PRIMARY KEY,
      topic text NOT NULL,
      -- The resource types of the topic's triggers.
      types text[] NOT NULL,
      -- The subject, scopes and patient of the token that last wrote it.
      principal jsonb NOT NULL,
      base text NOT NULL,
      status text NOT NULL DEFAULT 'off',
      watching boolean GENERATED ALWAYS AS (status IN ('requested', 'active', 'error')) STORED,
      ends_at timestamptz,
      -- The number of the last event, and of the last one that the subscriber took.
      events bigint NOT NULL DEFAULT 0,
      delivered bigint NOT NULL DEFAULT 0,
      failures integer NOT NULL DEFAULT 0,
      last_error text,
      heartbeat_at timestamptz,
      retry_at timestamptz NOT NULL DEFAULT now(),
      leased_until timestamptz NOT NULL DEFAULT now()
    );

    -- Versions of watched types that have not been matched against the topics yet.
    CREATE TABLE changes (
      id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      resource_key bigint NOT NULL,
      version integer NOT NULL,
      traceparent text NOT NULL
    );

    CREATE TABLE notifications (
      subscription_id text COLLATE "C" NOT NULL REFERENCES subscriptions ON DELETE CASCADE,
      event_number bigint NOT NULL,
      resource_key bigint NOT NULL,
      version integer NOT NULL,
      traceparent text NOT NULL,
      created_at timestamptz NOT NULL DEFAULT now(),
      PRIMARY KEY (subscription_id, event_number)
    );
    CREATE INDEX ON notifications (created_at)`,
};
