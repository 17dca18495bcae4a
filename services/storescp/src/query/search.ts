import {
  DataSet,
  type DicomJson,
  type JsonValue,
  tagToHex,
  toDicomJson,
  vrOf,
} from '@gantry/dicom';
import { matches, type QueryKey } from '@gantry/dicom/matching';
import { type Queryable, type Sql, sql } from '@gantry/runtime';
import { readLeniently } from '../catalog/attributes.ts';
import { type Audience, isVisible } from './audience.ts';
import { computedAttributes } from './computed.ts';
import { planQuery } from './conditions.ts';
import { type Level, orderings, type Position, reaches, tables } from './levels.ts';
import { type HasMetadata, metadataColumns, withMetadata } from './metadata.ts';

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

export interface Match {
  /** Of the Patient resource. */
  patientId: string;
  /** The study, series and SOP Instance UIDs, down to the level of the search. */
  uids: string[];
  /** All that is indexed of the match and of what it belongs to. */
  attributes: DicomJson;
}

interface Row extends Position, HasMetadata {
  patientId: string;
  patient: [id: string, issuer: string, name: string, birthDate: string, sex: string];
  uids: string[];
  study?: DicomJson;
  series?: DicomJson;
  computed: Record<string, JsonValue[]>;
}

const PAGE_ROWS = 500;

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
    ...below('IMAGE', metadataColumns),
  ]);
}

function matchOf(row: Row, metadata = '{}'): Match {
  const [PatientID, IssuerOfPatientID, PatientName, PatientBirthDate, PatientSex] = row.patient;
  const [StudyInstanceUID, SeriesInstanceUID, SOPInstanceUID] = row.uids;
  const identity = DataSet.of({
    ...{ PatientID, IssuerOfPatientID, PatientName, PatientBirthDate, PatientSex },
    ...{ StudyInstanceUID, SeriesInstanceUID, SOPInstanceUID },
    InstanceAvailability: 'ONLINE',
  });
  // The study and series speak for their instances, which may disagree with each other.
  const attributes: DicomJson = Object.assign(
    JSON.parse(metadata),
    row.series,
    row.study,
    toDicomJson(identity),
  );
  for (const [number, Value] of Object.entries(row.computed)) {
    const vr = vrOf(Number(number));
    attributes[tagToHex(Number(number))] = Value.length ? { vr, Value } : { vr };
  }
  return { patientId: row.patientId, uids: row.uids, attributes };
}

/** The attributes that the keys name. */
export function dataSetOf(attributes: DicomJson, keys: readonly QueryKey[]): DataSet {
  const timeTags = keys.flatMap(({ condition }) =>
    condition.kind === 'period' ? [condition.timeTag] : [],
  );
  return readLeniently(attributes, [...keys.map(({ tag }) => tag), ...timeTags].map(tagToHex));
}

async function* candidates(
  database: Queryable,
  search: Search,
  where: Sql[],
  offset: number,
  firstPage: number,
) {
  const { level } = search;
  let after: Sql[] = [];
  for (let limit = firstPage; ; limit = PAGE_ROWS) {
    const rows = await database.query<Row>(sql`
      SELECT ${selectList(search)}
      FROM ${tables[level]}
      WHERE ${sql.join([isVisible(search.audience), ...where, ...after], ' AND ')}
      ORDER BY ${orderings[level].orderBy}
      LIMIT ${limit} OFFSET ${after.length ? 0 : offset}`);
    if (level === 'IMAGE') {
      for await (const batch of withMetadata(database, rows)) {
        yield batch.map(([row, metadata]) => matchOf(row, metadata));
      }
    } else yield rows.map((row) => matchOf(row));
    const last = rows.at(-1);
    if (!last || rows.length < limit) return;
    after = [orderings[level].after(last)];
  }
}

/** The matches in batches, of which some may be empty. Studies come newest first. */
export async function* searchArchive(database: Queryable, search: Search): AsyncGenerator<Match[]> {
  const { where, remaining } = planQuery(search.level, search.keys);
  const { offset = 0, expected = PAGE_ROWS, timeZone } = search;
  let skip = remaining.length ? offset : 0;
  const firstPage = Math.min(expected + skip, PAGE_ROWS);
  for await (const batch of candidates(database, search, where, offset - skip, firstPage)) {
    const found = batch.filter(({ attributes }) =>
      matches(remaining, dataSetOf(attributes, remaining), timeZone),
    );
    yield found.slice(skip);
    skip = Math.max(0, skip - found.length);
  }
}
