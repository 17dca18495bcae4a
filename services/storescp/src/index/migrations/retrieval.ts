import type { Migration } from '@gantry/runtime';

const searchMigration: Migration = {
  name: 'search',
  sql: `
CREATE INDEX ON patients (id text_pattern_ops);
CREATE INDEX ON patients (key) WHERE folded_name LIKE '%=%';
`,
};

const consentMigration: Migration = {
  name: 'consents',
  sql: `
CREATE TABLE consents (
  id text PRIMARY KEY,
  version bigint NOT NULL,
  -- The Patient resource; the archive may not know the patient yet.
  patient_id text NOT NULL,
  denies_imaging boolean NOT NULL,
  starts_at timestamptz,
  ends_at timestamptz
);
CREATE INDEX ON consents (patient_id) WHERE denies_imaging;
`,
};

const forwardingMigration: Migration = {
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

const patientResourceMigration: Migration = {
  name: 'patient resources',
  sql: `
-- The Patient resource that a FHIR client wrote for an identity, perhaps under an id of its choice.
CREATE TABLE patient_resources (
  fhir_id text PRIMARY KEY,
  resource_id text NOT NULL,
  version bigint NOT NULL
);
CREATE INDEX ON patient_resources (resource_id);
`,
};

export const retrievalMigrations = [
  searchMigration,
  consentMigration,
  forwardingMigration,
  patientResourceMigration,
];
