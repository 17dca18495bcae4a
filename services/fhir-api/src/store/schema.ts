import type { Migration } from '@gantry/runtime';

export const storeMigration: Migration = {
  name: 'resources',
  sql: `
    CREATE TABLE resources (
      key bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      type text NOT NULL,
      id text COLLATE "C" NOT NULL,
      -- 0 while the row only holds what events said of a resource that has not arrived.
      version integer NOT NULL,
      updated_at timestamptz NOT NULL,
      method text NOT NULL,
      -- The patients whose record this is.
      patient_ids text[] NOT NULL,
      -- Set when only the client that wrote the resource may reach it.
      owner text,
      -- JSON as text, which keeps decimals and the order of members. NULL once deleted.
      content text,
      -- For each source of events, the version and the state that were last applied.
      sources jsonb NOT NULL,
      UNIQUE (type, id)
    );
    CREATE INDEX ON resources (type, key) WHERE content IS NOT NULL;
    CREATE INDEX ON resources (type, updated_at);

    CREATE TABLE past_versions (
      key bigint NOT NULL,
      version integer NOT NULL,
      type text NOT NULL,
      updated_at timestamptz NOT NULL,
      method text NOT NULL,
      patient_ids text[] NOT NULL,
      content text,
      PRIMARY KEY (key, version)
    );
    CREATE INDEX ON past_versions (type, updated_at);

    CREATE VIEW versions AS
      SELECT key, version, type, updated_at, method, patient_ids, content
      FROM resources WHERE version > 0
      UNION ALL
      SELECT key, version, type, updated_at, method, patient_ids, content FROM past_versions;

    -- What the search parameters find in the current version of each resource.
    CREATE TABLE search_values (
      resource_key bigint NOT NULL,
      parameter text COLLATE "C" NOT NULL,
      item integer NOT NULL,
      system text,
      value text COLLATE "C",
      label text,
      low numeric,
      high numeric
    );
    CREATE INDEX ON search_values (resource_key, parameter);
    CREATE INDEX ON search_values (parameter, value, resource_key) WHERE value IS NOT NULL;
    CREATE INDEX ON search_values (parameter, low, resource_key) WHERE low IS NOT NULL;

    -- Patient ids that mean another Patient: one retired by a merge, or the id derived from the
    -- identity of a Patient that a client stored under an id of its own.
    CREATE TABLE patient_aliases (
      alias text PRIMARY KEY,
      patient_id text NOT NULL,
      merged boolean NOT NULL,
      version bigint NOT NULL
    );
    CREATE INDEX ON patient_aliases (patient_id);

    -- The versions of the events that this service publishes.
    CREATE SEQUENCE event_versions`,
};
