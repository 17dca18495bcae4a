import type { Sql } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import type { Resource } from '../formats/json.ts';
import { parseStored } from '../formats/json-text.ts';

export type WriteMethod = 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** One version of a resource. */
export interface Stored {
  key: number;
  type: string;
  id: string;
  version: number;
  updatedAt: Date;
  method: WriteMethod;
  patientIds: string[];
  /** Null for a deletion. */
  content: string | null;
}

/** The columns of Stored but for its content, from `resources r`. */
export const headColumns = sql`
  r.key, r.type, r.id, r.version, r.updated_at AS "updatedAt", r.method,
  r.patient_ids AS "patientIds"`;

/** See study-series.ts. */
export const wholeContent = sql`CASE WHEN r.growing THEN with_series(r.key, r.content) ELSE r.content END`;

/** The columns of Stored, from `resources r`. */
export const storedColumns = sql`${headColumns}, ${wholeContent} AS content`;

/** The columns of Stored, from `versions h JOIN resources r USING (key)`. */
export const versionColumns = sql`
  h.key, h.type, r.id, h.version, h.updated_at AS "updatedAt", h.method,
  h.patient_ids AS "patientIds", h.content`;

export function resourceOf(stored: Pick<Stored, 'content'> | undefined): Resource | undefined {
  return stored?.content ? parseStored(stored.content) : undefined;
}

export const addressOf = ({ type, id }: Pick<Stored, 'type' | 'id'>) => `${type}/${id}`;

export const etagOf = ({ version }: Pick<Stored, 'version'>) => `W/"${version}"`;

/** That version, or else the later one that has taken its place in a growing ImagingStudy's history. */
export const keptVersion = (key: Sql, version: Sql) => sql`(
  SELECT min(kept.version) FROM versions kept WHERE kept.key = ${key} AND kept.version >= ${version})`;
