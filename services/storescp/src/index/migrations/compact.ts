import type { Migration } from '@gantry/runtime';

/** Keeps once what the images of a series share. No statement here reads or rewrites a large table. */
export const compactMigration: Migration = {
  name: 'compact',
  sql: `
-- The metadata of a series' first image. instances.metadata then holds only how an image differs.
CREATE TABLE series_metadata (
  series_key bigint PRIMARY KEY REFERENCES series ON DELETE CASCADE,
  metadata text NOT NULL
);

-- Apart from its instance, so that signing leaves no dead row behind. It counts only while the
-- instance has this revision. instances.sign_at now stays set, and says that a signature is wanted.
CREATE TABLE signatures (
  instance_key bigint PRIMARY KEY REFERENCES instances ON DELETE CASCADE,
  revision integer NOT NULL,
  -- Null if the site's rules leave the instance unsigned.
  signature bytea
);

-- What signatures repeat: the certificate and the list of signed elements.
CREATE TABLE signature_dictionaries (
  key bytea PRIMARY KEY,
  bytes bytea NOT NULL
);

CREATE TABLE damaged_files (
  blob_key text PRIMARY KEY,
  uid text NOT NULL,
  state text NOT NULL,
  -- Set for a file that a reindex would not take: the hash of the copy that repairs it.
  received_sha256 bytea,
  found_at timestamptz NOT NULL DEFAULT now()
);

-- The digest of the patients and orders that were last written to the blob store for a study.
CREATE TABLE kept_facts (
  study_uid text PRIMARY KEY,
  digest bytea NOT NULL
);

-- Lets a reindex sort more files than fit in memory.
CREATE TABLE found_files (
  run bigint,
  name text COLLATE "C",
  blob_key text COLLATE "C",
  size bigint NOT NULL,
  modified_at timestamptz NOT NULL,
  PRIMARY KEY (run, name, blob_key)
);

INSERT INTO backfills (name, after_rollout)
SELECT name, true
FROM unnest(ARRAY['consents', 'copies', 'held files', 'images', 'held files', 'earlier queue columns'])
  WITH ORDINALITY AS steps (name, rank)
WHERE EXISTS (SELECT FROM patients) OR EXISTS (SELECT FROM quarantine) OR EXISTS (SELECT FROM consents)
  OR EXISTS (SELECT FROM replicas) OR name = 'earlier queue columns'
ORDER BY rank;

-- The patient as the claim's first image names them. An image that agrees has '{}' for its own.
ALTER TABLE claims ADD received_patient jsonb;

-- What the image went out with before, by which a copy that comes back is known.
ALTER TABLE instances ADD former_corrections jsonb;
`,
};
