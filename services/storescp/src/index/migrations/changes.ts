import type { Migration } from '@gantry/runtime';

export const changesMigration: Migration = {
  name: 'changes',
  sql: `
-- Each edit, move, ruling, rejection, deletion and legal hold. The blob store has a copy of each.
CREATE TABLE changes (
  id text PRIMARY KEY,
  key bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
  kind text NOT NULL,
  made_at timestamptz NOT NULL,
  study_uid text NOT NULL,
  -- The study that a move or a ruling leads to.
  target_uid text,
  patient_id text NOT NULL,
  -- See filing/change.ts.
  change jsonb NOT NULL,
  stands boolean GENERATED ALWAYS AS (NOT change ? 'undone') STORED,
  finished boolean NOT NULL DEFAULT false,
  -- Of a deletion: its files are gone.
  emptied boolean NOT NULL DEFAULT false
);
CREATE INDEX ON changes (study_uid);
CREATE INDEX ON changes (target_uid) WHERE target_uid IS NOT NULL;
CREATE INDEX ON changes (patient_id);
CREATE INDEX ON changes (made_at) WHERE kind = 'legal-hold' AND stands;
CREATE INDEX ON changes (made_at) WHERE kind = 'delete' AND stands AND NOT emptied;

CREATE TABLE changed_images (
  change_id text NOT NULL REFERENCES changes ON DELETE CASCADE,
  uid text NOT NULL,
  -- Empty where a rejection note gives only the UID.
  received_sha256 bytea NOT NULL,
  -- Why the image was in quarantine before the change.
  former_hold jsonb,
  -- Set while the image waits for the change's job, and to another number each time.
  pending bigint,
  PRIMARY KEY (change_id, uid, received_sha256)
);
CREATE INDEX ON changed_images (uid);
CREATE INDEX ON changed_images (change_id) WHERE pending IS NOT NULL;

-- Where a series has been forwarded to, with the de-identification project if there was one.
CREATE TABLE copies (
  study_uid text,
  series_uid text,
  destination text,
  project text,
  PRIMARY KEY (study_uid, series_uid, destination, project)
);

-- The images that a destination has been told to reject. It takes them again only under new UIDs.
CREATE TABLE recalls (
  uid text,
  destination text,
  project text,
  times integer NOT NULL DEFAULT 1,
  moved boolean NOT NULL,
  PRIMARY KEY (uid, destination, project)
);

-- Rejection notes that are still to be sent, in Explicit VR Little Endian.
CREATE TABLE outgoing_notes (
  key bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  change_id text NOT NULL,
  destination text NOT NULL,
  project text NOT NULL,
  data_set bytea NOT NULL
);

-- What another archive was last asked to commit of a study, and what it answered.
CREATE TABLE commitment_requests (
  study_uid text,
  destination text,
  transaction_uid text NOT NULL UNIQUE,
  instance_uids text[] NOT NULL,
  asked_at timestamptz NOT NULL DEFAULT now(),
  committed boolean,
  PRIMARY KEY (study_uid, destination)
);

CREATE TABLE pulls (
  id text PRIMARY KEY,
  key bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
  -- See index/pulls.ts.
  request jsonb NOT NULL,
  started_at timestamptz NOT NULL DEFAULT now(),
  -- The last day whose studies have been listed, and those that the other archive would not list.
  listed_until date,
  unlisted_days date[] NOT NULL DEFAULT '{}',
  finished_at timestamptz
);

CREATE TABLE pulled_studies (
  pull_id text REFERENCES pulls ON DELETE CASCADE,
  uid text COLLATE "C",
  date text NOT NULL,
  -- waiting, complete or incomplete.
  state text NOT NULL DEFAULT 'waiting',
  attempts integer NOT NULL DEFAULT 0,
  -- How many instances the other archive has, and what has become of those here.
  counts jsonb,
  error text NOT NULL DEFAULT '',
  PRIMARY KEY (pull_id, uid)
);
CREATE INDEX ON pulled_studies (pull_id, attempts, date) WHERE state = 'waiting';

CREATE TABLE erasures (
  id text PRIMARY KEY,
  -- Who is erased, and who asked. The IDs go when it has finished.
  erasure jsonb NOT NULL,
  removed jsonb NOT NULL DEFAULT '{}',
  started_at timestamptz NOT NULL DEFAULT now(),
  finished_at timestamptz
);

-- Rejection notes that an earlier release stored like any object.
INSERT INTO backfills (name, after_rollout)
SELECT 'rejection notes', true WHERE EXISTS (SELECT FROM patients) OR EXISTS (SELECT FROM replicas);

-- These lock their tables until the commit, so they come last. None rewrites a table.
-- Without copies_known, the series is taken to be wherever today's rules would forward it.
ALTER TABLE series ADD copies_known boolean NOT NULL DEFAULT false;
ALTER TABLE forwards ADD project text NOT NULL DEFAULT '';
-- That of the series or the report.
ALTER TABLE withdrawal_events ADD uid text;
CREATE INDEX ON withdrawal_events (uid);
`,
};
