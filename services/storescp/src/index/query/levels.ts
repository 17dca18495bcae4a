import { type Keyword, Tag } from '@gantry/dicom';
import { type Sql, sql } from '@gantry/runtime';
import { seriesKeywords, studyKeywords } from '../attributes.ts';

/** From the top down. In SQL, the rows of each are called p, st, se and i. */
export const levels = ['PATIENT', 'STUDY', 'SERIES', 'IMAGE'] as const;
export type Level = (typeof levels)[number];

export const reaches = (level: Level, other: Level): boolean =>
  levels.indexOf(level) >= levels.indexOf(other);

const studies = sql`patients p JOIN studies st ON st.patient_key = p.key`;
const series = sql`${studies} JOIN series se ON se.study_key = st.key`;

export const tables: Record<Level, Sql> = {
  PATIENT: sql`patients p`,
  STUDY: studies,
  SERIES: series,
  IMAGE: sql`${series} JOIN instances i ON i.series_key = se.key`,
};

const heldKeywords: [Level, readonly Keyword[]][] = [
  ['PATIENT', ['PatientName', 'PatientID', 'IssuerOfPatientID', 'PatientBirthDate', 'PatientSex']],
  ['STUDY', studyKeywords],
  ['SERIES', seriesKeywords],
];

/** The attributes that are indexed at this level or above. An instance has all of its own too. */
export function heldTags(level: Level): number[] {
  return heldKeywords
    .filter(([holder]) => reaches(level, holder))
    .flatMap(([, keywords]) => keywords.map((keyword) => Tag[keyword]));
}

export interface Position {
  parent: number | string;
  rank: number | string;
  positionKey: number;
}

export interface Ordering {
  /** Selects a row's `Position`. */
  position: Sql;
  orderBy: Sql;
  after(position: Position): Sql;
}

function ordering(parent: Sql, rank: Sql, key: Sql, descending = false): Ordering {
  const [beyond, direction] = descending ? [sql`<`, sql`DESC`] : [sql`>`, sql`ASC`];
  return {
    position: sql`${parent} AS parent, ${rank} AS rank, ${key} AS "positionKey"`,
    orderBy: sql`parent ${direction}, rank ${direction}, "positionKey" ${direction}`,
    // The first condition is implied by the second, but it is the one that an index can use.
    after: (last) => sql`${parent} ${beyond}= ${last.parent}
      AND (${parent}, ${rank}, ${key}) ${beyond} (${last.parent}, ${last.rank}, ${last.positionKey})`,
  };
}

/** Results are read in pages by position, so that no connection waits for a slow client. */
export const orderings: Record<Level, Ordering> = {
  PATIENT: ordering(sql`p.id`, sql`p.issuer`, sql`p.key`),
  STUDY: ordering(sql`st.date`, sql`st.time`, sql`st.key`, true),
  SERIES: ordering(sql`se.study_key`, sql`coalesce(se.number, 2147483647)`, sql`se.key`),
  IMAGE: ordering(sql`i.series_key`, sql`coalesce(i.number, 2147483647)`, sql`i.key`),
};
