import { earlierQueuesMigration, type Migration, patientRecordsMigration } from '@gantry/runtime';

export const migrations: Migration[] = [
  {
    name: 'worklist',
    sql: `
      CREATE TABLE patients (
        issuer text NOT NULL,
        id text NOT NULL,
        version bigint NOT NULL,
        -- The last PatientChanged event, as protobuf.
        state bytea NOT NULL,
        PRIMARY KEY (issuer, id)
      );
      CREATE TABLE aliases (
        issuer text NOT NULL,
        id text NOT NULL,
        survivor_issuer text NOT NULL,
        survivor_id text NOT NULL,
        PRIMARY KEY (id, issuer)
      );
      CREATE INDEX ON aliases (survivor_id, survivor_issuer);

      CREATE TABLE orders (
        id text PRIMARY KEY,
        version bigint NOT NULL,
        -- From a worklist file: no other service knows the order.
        imported boolean NOT NULL,
        encounter_id text NOT NULL,
        traceparent text NOT NULL,
        tracestate text NOT NULL,
        received_at timestamptz NOT NULL DEFAULT now(),
        progress text,
        progress_version bigint NOT NULL DEFAULT 0
      );

      -- One worklist item. "item" and "patient_item" are its two halves as Explicit VR Little
      -- Endian; "keys" and "patient_keys" hold the same values in the form that queries compare.
      CREATE TABLE steps (
        id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        order_id text NOT NULL REFERENCES orders,
        study_uid text COLLATE "C" NOT NULL,
        step_id text COLLATE "C" NOT NULL,
        accession text COLLATE "C" NOT NULL,
        procedure_id text COLLATE "C" NOT NULL,
        modality text COLLATE "C" NOT NULL,
        stations text[] NOT NULL,
        -- YYYYMMDDHHMMSS.FFFFFF on the site's clock.
        start text COLLATE "C" NOT NULL,
        item bytea NOT NULL,
        keys jsonb NOT NULL,

        patient_issuer text NOT NULL,
        patient_id text COLLATE "C" NOT NULL,
        patient jsonb NOT NULL,
        name_alphabetic text COLLATE "C",
        name_ideographic text COLLATE "C",
        name_phonetic text COLLATE "C",
        patient_item bytea NOT NULL,
        patient_keys jsonb NOT NULL,

        ordered_status text NOT NULL,
        performed_status text,
        status text GENERATED ALWAYS AS (
          CASE
            WHEN performed_status = 'COMPLETED' THEN performed_status
            WHEN ordered_status IN ('COMPLETED', 'DISCONTINUED', 'CANCELED') THEN ordered_status
            ELSE coalesce(performed_status, ordered_status)
          END) STORED,
        completed_by_images_at timestamptz,
        changed_at timestamptz NOT NULL DEFAULT now(),
        -- The later of the start and the last change, from which expiry counts.
        fresh_at timestamptz NOT NULL,
        UNIQUE (order_id, study_uid, step_id)
      );
      CREATE INDEX ON steps (start, id);
      CREATE INDEX ON steps (study_uid);
      CREATE INDEX ON steps (accession);
      CREATE INDEX ON steps (procedure_id);
      CREATE INDEX ON steps (step_id);
      CREATE INDEX ON steps (patient_id);
      CREATE INDEX ON steps (name_alphabetic);
      CREATE INDEX ON steps (name_ideographic) WHERE name_ideographic IS NOT NULL;
      CREATE INDEX ON steps (name_phonetic) WHERE name_phonetic IS NOT NULL;
      CREATE INDEX ON steps (modality, start);
      CREATE INDEX ON steps (modality) WHERE stations = '{}';
      CREATE INDEX ON steps USING gin (stations) WITH (fastupdate = off);
      CREATE INDEX ON steps (fresh_at) WHERE status IN ('SCHEDULED', 'ARRIVED', 'STARTED');

      CREATE TABLE performed_steps (
        sop_instance_uid text PRIMARY KEY,
        version bigint NOT NULL,
        status text NOT NULL,
        calling_ae_title text NOT NULL,
        patient_issuer text NOT NULL,
        patient_id text NOT NULL,
        -- Explicit VR Little Endian, in UTF-8.
        attributes bytea NOT NULL,
        created_at timestamptz NOT NULL DEFAULT now(),
        changed_at timestamptz NOT NULL DEFAULT now()
      );
      CREATE INDEX ON performed_steps (patient_id);
      CREATE INDEX ON performed_steps (created_at);
      -- The items of its Scheduled Step Attributes Sequence.
      CREATE TABLE performed_references (
        sop_instance_uid text NOT NULL REFERENCES performed_steps,
        study_uid text NOT NULL,
        accession text NOT NULL
      );
      CREATE INDEX ON performed_references (study_uid);
      CREATE INDEX ON performed_references (accession);
      CREATE TABLE performances (
        sop_instance_uid text NOT NULL REFERENCES performed_steps,
        step bigint NOT NULL REFERENCES steps,
        -- The step was scheduled anew, or had been picked by mistake: this no longer sets its status.
        superseded boolean NOT NULL DEFAULT false,
        PRIMARY KEY (sop_instance_uid, step)
      );
      CREATE INDEX ON performances (step);

      CREATE TABLE stored_series (
        series_uid text NOT NULL,
        study_uid text NOT NULL,
        version bigint NOT NULL,
        accession text NOT NULL,
        order_id text NOT NULL,
        patient_issuer text NOT NULL,
        patient_id text NOT NULL,
        modality text NOT NULL,
        calling_ae_title text NOT NULL,
        instances int NOT NULL,
        -- When its steps are to be completed; null once that has been tried.
        due_at timestamptz,
        changed_at timestamptz NOT NULL DEFAULT now(),
        PRIMARY KEY (study_uid, series_uid)
      );
      CREATE INDEX ON stored_series (accession);
      CREATE INDEX ON stored_series (due_at) WHERE due_at IS NOT NULL;
      CREATE INDEX ON stored_series USING brin (changed_at);

      -- When each device first saw each step.
      CREATE TABLE listings (
        step bigint NOT NULL,
        calling_ae_title text NOT NULL,
        at timestamptz NOT NULL DEFAULT now(),
        PRIMARY KEY (step, calling_ae_title)
      );
      CREATE TABLE queries (
        id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        calling_ae_title text NOT NULL,
        at timestamptz NOT NULL,
        entry jsonb NOT NULL
      );
      CREATE INDEX ON queries (calling_ae_title, id)`,
  },
  patientRecordsMigration,
  {
    name: 'identity',
    sql: `
      -- A replica of the earlier release uses its tables until a rolling upgrade is over.
      INSERT INTO backfills (name, not_before)
      SELECT name, now() + delay
      FROM (VALUES (1, 'patients', interval '0'), (2, 'names', '0'), (3, 'patients', '1 hour'),
                   (4, 'names', '1 hour'), (5, 'earlier tables', '1 hour')) AS steps (rank, name, delay)
      WHERE EXISTS (SELECT FROM patients) OR EXISTS (SELECT FROM orders) OR name = 'earlier tables'
      ORDER BY rank;
      -- The patient as the order names them. Its steps show whom that means now.
      ALTER TABLE orders ADD patient jsonb`,
  },
  earlierQueuesMigration,
];
