/**
 * The archive's index. Every row of `instances` is visible: an image that is in doubt lives in
 * `quarantine` instead, so no query can show it by forgetting a condition. A series or study
 * exists only while it has an instance. Absent text is '', and all values are the corrected ones.
 */
export const catalogMigration = {
  name: 'catalog',
  sql: `
CREATE TABLE patients (
  key bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  id text NOT NULL,
  issuer text NOT NULL,
  fhir_id text NOT NULL,
  name text NOT NULL,
  -- As queries compare it.
  folded_name text NOT NULL,
  birth_date text NOT NULL,
  sex text NOT NULL,
  -- Demographics from before a rename, under which images may still arrive.
  former jsonb NOT NULL DEFAULT '[]',
  -- Set on an alias, always to the survivor itself. An alias has no studies.
  merged_into bigint REFERENCES patients,
  -- Null while only images have spoken of the patient.
  feed_version bigint,
  UNIQUE (id, issuer)
);
CREATE INDEX ON patients (fhir_id);
CREATE INDEX ON patients (folded_name text_pattern_ops);
CREATE INDEX ON patients (merged_into) WHERE merged_into IS NOT NULL;

CREATE TABLE studies (
  key bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  uid text NOT NULL UNIQUE,
  patient_key bigint NOT NULL REFERENCES patients,
  date text NOT NULL,
  time text NOT NULL,
  accession_number text NOT NULL,
  study_id text NOT NULL,
  description text NOT NULL,
  referring_physician_name text NOT NULL,
  -- DICOM JSON: the patient- and study-level attributes of the first instance, without the
  -- patient's ID, issuer, name, birth date and sex.
  attributes jsonb NOT NULL,
  calling_ae_title text NOT NULL,
  order_id text NOT NULL DEFAULT '',
  encounter_id text NOT NULL DEFAULT '',
  -- The order's trace context, or that of the transfer that began an unscheduled study.
  traceparent text NOT NULL DEFAULT '',
  tracestate text NOT NULL DEFAULT '',
  -- When to ask the worklist (again) for the study's order.
  order_check_at timestamptz,
  -- A person has settled whose study this is.
  reviewed boolean NOT NULL DEFAULT false,
  created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON studies (patient_key);
CREATE INDEX ON studies (accession_number text_pattern_ops);
CREATE INDEX ON studies (date, time);
CREATE INDEX ON studies (order_id) WHERE order_id <> '';
CREATE INDEX ON studies (order_check_at) WHERE order_check_at IS NOT NULL;

CREATE TABLE series (
  key bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  uid text NOT NULL,
  study_key bigint NOT NULL REFERENCES studies,
  modality text NOT NULL,
  number integer,
  description text NOT NULL,
  body_part text NOT NULL,
  -- DICOM JSON: the series-level attributes of the first instance.
  attributes jsonb NOT NULL,
  calling_ae_title text NOT NULL,
  -- The span under which later work on the series belongs.
  traceparent text NOT NULL DEFAULT '',
  -- Rises with every change that could alter where or how its next instance is filed.
  epoch integer NOT NULL DEFAULT 0,
  announce_at timestamptz,
  -- Instances up to this key are in the audit trail.
  audited_key bigint NOT NULL DEFAULT 0,
  UNIQUE (study_key, uid)
) WITH (fillfactor = 80);
CREATE INDEX ON series (uid);
CREATE INDEX ON series (announce_at) WHERE announce_at IS NOT NULL;

CREATE TABLE instances (
  key bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  uid text NOT NULL UNIQUE,
  series_key bigint NOT NULL REFERENCES series,
  sop_class_uid text NOT NULL,
  number integer,
  transfer_syntax_uid text NOT NULL,
  -- A Part 10 file of "size" bytes, whose data set begins at data_set_offset.
  blob_key text NOT NULL,
  data_set_offset integer NOT NULL,
  size bigint NOT NULL,
  -- Of the data set as stored, and as received; they differ after compression.
  sha256 bytea NOT NULL,
  received_sha256 bytea NOT NULL,
  calling_ae_title text NOT NULL,
  called_ae_title text NOT NULL,
  address text NOT NULL,
  received_at timestamptz NOT NULL DEFAULT now(),
  -- The patient as the stored bytes name them.
  received_patient jsonb NOT NULL,
  performed_step_uid text NOT NULL,
  corrections jsonb,
  -- Rises whenever the outgoing data set changes; the signature is cleared with it.
  revision integer NOT NULL DEFAULT 0,
  signature bytea,
  -- The signing backlog: not before this time. Null once signed, or when not to be signed.
  sign_at timestamptz,
  -- A compression that is still to do; it comes before signing.
  compression jsonb,
  committed_at timestamptz,
  -- DICOM JSON of the corrected data set, with BulkDataURIs in place of bulk data.
  metadata text NOT NULL
);
CREATE INDEX ON instances (series_key, number);
CREATE INDEX instances_to_sign ON instances (sign_at)
  WHERE sign_at IS NOT NULL AND compression IS NULL;
CREATE INDEX ON instances (key) WHERE compression IS NOT NULL;
CREATE INDEX ON instances (performed_step_uid) WHERE performed_step_uid <> '';

-- lz4 costs a fraction of the default method's time, but is a build option of PostgreSQL.
DO $$ BEGIN
  ALTER TABLE instances ALTER metadata SET COMPRESSION lz4;
EXCEPTION WHEN feature_not_supported THEN
  ALTER TABLE instances ALTER metadata SET STORAGE EXTERNAL;
END $$;

-- It starts at the time in microseconds, so that an index that was rebuilt outranks the lost one.
CREATE SEQUENCE event_versions;
SELECT setval('event_versions', (extract(epoch FROM now()) * 1e6)::bigint);

CREATE TABLE quarantine (
  key bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  reason text NOT NULL,
  detail text NOT NULL,
  uid text NOT NULL,
  series_uid text NOT NULL,
  study_uid text NOT NULL,
  sop_class_uid text NOT NULL,
  modality text NOT NULL,
  accession_number text NOT NULL,
  received_patient jsonb NOT NULL,
  transfer_syntax_uid text NOT NULL,
  blob_key text NOT NULL,
  data_set_offset integer NOT NULL,
  size bigint NOT NULL,
  sha256 bytea NOT NULL,
  received_sha256 bytea NOT NULL,
  calling_ae_title text NOT NULL,
  called_ae_title text NOT NULL,
  address text NOT NULL,
  received_at timestamptz NOT NULL DEFAULT now(),
  -- A merge or rename may have settled the conflict.
  retry boolean NOT NULL DEFAULT false,
  -- WrittenFile, but no longer waiting for anyone.
  dismissed boolean NOT NULL DEFAULT false,
  UNIQUE (uid, received_sha256)
);
CREATE INDEX ON quarantine (study_uid);
CREATE INDEX ON quarantine ((received_patient ->> 'id'));
CREATE INDEX ON quarantine (key) WHERE retry;

-- Performed steps that were discontinued as "incorrect worklist entry selected".
CREATE TABLE withdrawn_steps (
  uid text PRIMARY KEY,
  patient_id text NOT NULL,
  study_uids text[] NOT NULL,
  series_uids text[] NOT NULL
);
CREATE INDEX ON withdrawn_steps USING gin (series_uids);

-- Files that a better copy replaced. They go after a delay, as a reader may still need them.
CREATE TABLE replaced_blobs (
  blob_key text PRIMARY KEY,
  uid text NOT NULL,
  replaced_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE commitments (
  key bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  transaction_uid text NOT NULL,
  calling_ae_title text NOT NULL,
  called_ae_title text NOT NULL,
  instances jsonb NOT NULL,
  -- The transaction UID was in use for other instances.
  duplicate boolean NOT NULL,
  traceparent text NOT NULL,
  requested_at timestamptz NOT NULL DEFAULT now(),
  -- Also the lease of the replica that works on it. Null once reported or given up.
  attempt_at timestamptz,
  attempts integer NOT NULL DEFAULT 0,
  error text NOT NULL DEFAULT '',
  reported_at timestamptz
);
CREATE INDEX ON commitments (transaction_uid);
CREATE INDEX ON commitments (attempt_at) WHERE attempt_at IS NOT NULL;
`,
};
