// An ImagingStudy that is growing keeps each series in a row of its own, so that a new series costs
// the same however large the study is. Its row in `resources` then holds the rest, and is `growing`.

import type { Migration, Transaction } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import type { Resource } from '../formats/json.ts';
import { numberAt, objectsAt, textAt } from '../formats/json.ts';
import { writeJson } from '../formats/json-text.ts';

export const studySeriesMigration: Migration = {
  name: 'study-series',
  sql: `
    CREATE TABLE study_series (
      resource_key bigint NOT NULL,
      uid text COLLATE "C" NOT NULL,
      number numeric NOT NULL,
      content text NOT NULL,
      PRIMARY KEY (resource_key, uid)
    );
    ALTER TABLE resources ADD growing boolean NOT NULL DEFAULT false;

    -- A study with all of its series, or with the one that has this UID.
    CREATE FUNCTION with_series(study bigint, rest text, only_uid text DEFAULT NULL) RETURNS text
    LANGUAGE plpgsql STABLE SET enable_seqscan = off AS $$
    BEGIN
      RETURN left(rest, -1) || coalesce((
        SELECT ',"series":[' || string_agg(content, ',' ORDER BY number, uid) || ']' FROM study_series
        WHERE resource_key = study AND (only_uid IS NULL OR uid = only_uid)), '') || '}';
    END $$;

    CREATE OR REPLACE VIEW versions AS
      SELECT key, version, type, updated_at, method, patient_ids,
        CASE WHEN growing THEN with_series(key, content) ELSE content END AS content
      FROM resources WHERE version > 0
      UNION ALL
      SELECT key, version, type, updated_at, method, patient_ids, content FROM past_versions`,
};

/** Writes these series of a study, and leaves its others. */
export async function saveSeries(
  transaction: Transaction,
  key: number,
  study: Resource,
): Promise<void> {
  const series = objectsAt(study, 'series');
  await transaction.query(sql`
    INSERT INTO study_series
    SELECT ${key}, * FROM unnest(
      ${series.map((one) => textAt(one, 'uid'))}::text[], ${series.map((one) => numberAt(one, 'number') ?? 0)}::numeric[],
      ${series.map((one) => writeJson(one))}::text[])
    ON CONFLICT (resource_key, uid) DO UPDATE SET number = excluded.number, content = excluded.content`);
}

export async function dropSeries(transaction: Transaction, key: number): Promise<void> {
  await transaction.query(sql`DELETE FROM study_series WHERE resource_key = ${key}`);
}
