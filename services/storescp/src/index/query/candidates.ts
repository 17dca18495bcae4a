import type { DicomJson, JsonValue } from '@gantry/dicom';
import type { QueryKey } from '@gantry/dicom/matching';
import type { Queryable, Sql } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import type { HasMetadata } from '../instance-metadata.ts';
import { metadataColumns, withMetadata } from '../instance-metadata.ts';
import { isDamaged } from '../stored-object.ts';
import type { Audience } from './audience.ts';
import { isVisible } from './audience.ts';
import { computedAttributes } from './computed.ts';
import type { Level, Position } from './levels.ts';
import { orderings, reaches, tables } from './levels.ts';

/** One query, whether it came by C-FIND or by QIDO-RS. */
export interface Search {
  level: Level;
  /** The keys to match and to return. */
  keys: readonly QueryKey[];
  audience: Audience;
  timeZone: string;
  offset?: number;
  /** How many matches the caller expects to take. */
  expected?: number;
}

export interface Candidate extends Position, HasMetadata {
  patientId: string;
  patient: [id: string, issuer: string, name: string, birthDate: string, sex: string];
  uids: string[];
  study?: DicomJson;
  series?: DicomJson;
  damaged?: boolean;
  computed: Record<string, JsonValue[]>;
}

export const SEARCH_PAGE_ROWS = 500;

function selectList({ level, keys }: Search): Sql {
  const below = (other: Level, column: Sql) => (reaches(level, other) ? [column] : []);
  const uids = [
    ...below('STUDY', sql`st.uid`),
    ...below('SERIES', sql`se.uid`),
    ...below('IMAGE', sql`i.uid`),
  ];
  const computed = computedAttributes
    .filter(
      (attribute) =>
        reaches(level, attribute.level) && keys.some(({ tag }) => tag === attribute.tag),
    )
    .map(({ tag, values }) => sql`${String(tag)}::text, ${values}`);
  return sql.join([
    orderings[level].position,
    sql`p.fhir_id AS "patientId"`,
    sql`json_build_array(p.id, p.issuer, p.name, p.birth_date, p.sex) AS patient`,
    sql`json_build_array(${uids.length ? sql.join(uids) : sql``}) AS uids`,
    sql`json_build_object(${computed.length ? sql.join(computed) : sql``}) AS computed`,
    ...below('STUDY', sql`st.attributes AS study`),
    ...below('SERIES', sql`se.attributes AS series`),
    ...below('IMAGE', sql`${metadataColumns}, ${isDamaged} AS damaged`),
  ]);
}

/** Batches of the rows that SQL cannot rule out, each image with its metadata. */
export async function* candidates(
  database: Queryable,
  search: Search,
  where: Sql[],
  offset: number,
  firstPage: number,
): AsyncGenerator<[Candidate, string?][]> {
  const { level } = search;
  let after: Sql[] = [];
  for (let limit = firstPage; ; limit = SEARCH_PAGE_ROWS) {
    const rows = await database.query<Candidate>(sql`
      SELECT ${selectList(search)}
      FROM ${tables[level]}
      WHERE ${sql.join([isVisible(search.audience), ...where, ...after], ' AND ')}
      ORDER BY ${orderings[level].orderBy}
      LIMIT ${limit} OFFSET ${after.length ? 0 : offset}`);
    if (level === 'IMAGE') yield* withMetadata(database, rows);
    else yield rows.map((row) => [row]);
    const last = rows.at(-1);
    if (!last || rows.length < limit) return;
    after = [orderings[level].after(last)];
  }
}
