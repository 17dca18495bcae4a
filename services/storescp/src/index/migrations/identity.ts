import type { Migration } from '@gantry/runtime';

/** The facts from which each image's place is decided, and what format 1 knew of them. */
export const identityMigration: Migration = {
  name: 'identity',
  sql: `
-- What a group of images of one series says of where it belongs, with any ruling on it.
CREATE TABLE claims (
  key bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  digest text NOT NULL UNIQUE,
  -- The study and accession number after the ruling.
  study_uid text NOT NULL,
  accession_number text NOT NULL,
  series_uid text NOT NULL,
  lookup_key text NOT NULL,
  said jsonb NOT NULL,
  ruling jsonb,
  wrong_entry boolean NOT NULL,
  received_at timestamptz NOT NULL,
  -- The rest are conclusions. Null unless it has visible images.
  filed text,
  -- The patient as those images go out.
  wanted jsonb,
  -- Filed by the rules of format 1, and not yet found right by today's.
  unchecked boolean NOT NULL DEFAULT false,
  -- Visible, but listed with the quarantine's cases for a person to look at.
  doubt jsonb,
  case_id bigint UNIQUE
);
CREATE INDEX ON claims (study_uid);
CREATE INDEX ON claims (accession_number);
CREATE INDEX ON claims (lookup_key);
CREATE INDEX ON claims (series_uid) WHERE ruling IS NOT NULL;

-- The archive's copy of the orders, a row for each study of one.
CREATE TABLE orders (
  id text NOT NULL,
  study_uid text NOT NULL,
  accession_number text NOT NULL,
  version bigint NOT NULL,
  patient_id text NOT NULL,
  cancelled boolean NOT NULL,
  state jsonb NOT NULL,
  placed_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (id, study_uid, accession_number)
);
CREATE INDEX ON orders (study_uid);
CREATE INDEX ON orders (accession_number);
CREATE INDEX ON orders (patient_id);

-- Studies to decide again, after asking the worklist.
CREATE TABLE study_checks (
  uid text PRIMARY KEY,
  due_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON study_checks (due_at);

INSERT INTO study_checks SELECT uid FROM studies WHERE order_check_at IS NOT NULL;

INSERT INTO orders (id, study_uid, accession_number, version, patient_id, cancelled, state, placed_at)
SELECT st.order_id, st.uid, st.accession_number, -1, p.id, false,
  jsonb_build_object(
    'orderId', st.order_id, 'encounterId', st.encounter_id, 'traceparent', st.traceparent,
    'tracestate', st.tracestate,
    'patient', jsonb_build_object(
      'issuer', p.issuer, 'id', p.id, 'name', p.name, 'birthDate', p.birth_date, 'sex', p.sex)),
  st.created_at
FROM studies st JOIN patients p ON p.key = st.patient_key WHERE st.order_id <> '';

WITH known AS (
  SELECT p.*, survivor.fhir_id AS survivor_fhir_id, survivor.id AS survivor_id,
    CASE WHEN survivor.key IS NOT NULL
      THEN jsonb_build_object('issuer', survivor.issuer, 'id', survivor.id) END AS survivor,
    jsonb_build_object('name', p.name, 'birthDate', p.birth_date, 'sex', p.sex) AS demographics
  FROM patients p LEFT JOIN patients survivor ON survivor.key = p.merged_into
), said AS (
  SELECT known.*, 'feed' AS source, greatest(feed_version, 0) AS version, NULL AS resource_id,
    coalesce(feed_version > 0, false) AS described
  FROM known WHERE feed_version > 0 OR merged_into IS NOT NULL
  UNION ALL
  SELECT known.*, 'client', written.version, written.resource_id, feed_version < 0
  FROM known JOIN patient_resources written USING (fhir_id)
)
INSERT INTO patient_records (key, person, source, lookup_keys, record)
SELECT fhir_id, CASE WHEN source = 'feed' THEN coalesce(survivor_fhir_id, fhir_id) ELSE fhir_id END,
  source, array_remove(ARRAY[id, survivor_id], NULL),
  jsonb_strip_nulls(jsonb_build_object(
    'identity', jsonb_build_object('issuer', issuer, 'id', id), 'source', source,
    'version', version, 'otherIds', '[]'::jsonb, 'resourceId', resource_id,
    'survivor', CASE WHEN source = 'feed' THEN survivor END,
    'demographics', CASE WHEN described THEN demographics
      ELSE '{"name": "", "birthDate": "", "sex": ""}' END,
    -- A patient has had at most as many names from the feed as versions. Earlier ones are images'.
    'history', CASE WHEN described THEN (
      SELECT jsonb_agg(one ORDER BY place)
      FROM jsonb_array_elements(former || demographics) WITH ORDINALITY AS names (one, place)
      WHERE version < 0 OR place > jsonb_array_length(former) + 1 - version) ELSE '[]' END))
FROM said;

CREATE TEMPORARY TABLE other_ids ON COMMIT DROP AS
SELECT coalesce(p.merged_into, p.key) AS key, array_agg(ids.id) AS ids
FROM patients p LEFT JOIN patient_resources written USING (fhir_id),
  unnest(ARRAY[CASE WHEN p.merged_into IS NOT NULL THEN p.fhir_id END, nullif(written.resource_id, '')])
    AS ids (id)
WHERE ids.id IS NOT NULL GROUP BY 1;

-- A replica of the earlier release files images, and uses its columns, until a rolling upgrade is over.
INSERT INTO backfills (name, not_before)
SELECT name, now() + delay
FROM (VALUES (1, 'patients', interval '0'), (2, 'rulings', '0'), (3, 'studies', '0'),
             (4, 'quarantine', '0'), (5, 'recent studies', '1 hour'), (6, 'quarantine', '1 hour'),
             (7, 'earlier columns', '1 hour')) AS steps (rank, name, delay)
WHERE EXISTS (SELECT FROM patients) OR name = 'earlier columns' ORDER BY rank;

-- These lock their tables until the commit, so they come last. None rewrites a table.
ALTER TABLE patients ADD other_ids text[] NOT NULL DEFAULT '{}';
UPDATE patients SET other_ids = ids FROM other_ids WHERE other_ids.key = patients.key;
CREATE INDEX ON patients USING gin (other_ids) WITH (fastupdate = off) WHERE other_ids <> '{}';
ALTER TABLE studies ADD came_with jsonb, ADD has_claims boolean NOT NULL DEFAULT false;
ALTER TABLE instances ADD claim_key bigint;
ALTER TABLE quarantine ADD claim_key bigint;
CREATE INDEX ON quarantine (claim_key);
-- A denial has a further row for each other id of its patient.
ALTER TABLE consents ADD copy_of text;
CREATE INDEX ON consents (copy_of) WHERE copy_of IS NOT NULL;
`,
};
