import type { Migration } from '@gantry/runtime';

export const forwardingMigration: Migration = {
  name: 'forwards',
  sql: `
-- A copy that is still to be sent. The row goes once the destination has taken it.
CREATE TABLE forwards (
  key bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  instance_key bigint NOT NULL REFERENCES instances ON DELETE CASCADE,
  destination text NOT NULL,
  queued_at timestamptz NOT NULL DEFAULT now(),
  -- Also the lease of the replica that sends it. Null once it has failed for good.
  attempt_at timestamptz DEFAULT now(),
  attempts integer NOT NULL DEFAULT 0,
  error text NOT NULL DEFAULT '',
  -- A person asked for it, so it needs no rule and waits for no delay.
  by_hand boolean NOT NULL DEFAULT false
);
CREATE INDEX ON forwards (instance_key);
CREATE INDEX ON forwards (destination, attempt_at);
`,
};
