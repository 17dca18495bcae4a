import type { Migration } from '@gantry/runtime';

export const announcementsMigration: Migration = {
  name: 'announcements',
  sql: `
-- Of the series' last event, so that publishing it again is no news to a service that has it.
ALTER TABLE series ADD announced_version bigint NOT NULL DEFAULT 0,
  ADD announced_at timestamptz NOT NULL DEFAULT now();

-- The events of series and reports that have left the index, which could not be made again.
CREATE TABLE withdrawal_events (
  version bigint PRIMARY KEY,
  type text NOT NULL,
  patient_id text NOT NULL,
  payload bytea NOT NULL,
  announced_at timestamptz NOT NULL DEFAULT now()
);
`,
};
