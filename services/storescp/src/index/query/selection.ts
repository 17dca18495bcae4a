import { type Queryable, type Sql, sql } from '@gantry/runtime';
import type { HasMetadata } from '../instance-metadata.ts';
import { metadataColumns, withMetadata } from '../instance-metadata.ts';
import { isDamaged, objectColumns, type StoredObject } from '../stored-object.ts';
import { type Audience, isDenied, isInScope, isVisible } from './audience.ts';
import { orderings, type Position, tables } from './levels.ts';

/** The instances to hand out. Every list that is given must hold their value. */
export interface Selection {
  audience: Audience;
  patientIds?: readonly string[];
  issuers?: readonly string[];
  studyUids?: readonly string[];
  seriesUids?: readonly string[];
  instanceUids?: readonly string[];
  sopClassUids?: readonly string[];
  /** Leaves out what arrives during a transfer, which was neither counted nor audited. */
  lastKey?: number;
}

/** The instances of one study that share a SOP class and a transfer syntax. */
export interface Group {
  /** Of the Patient resource. */
  patientId: string;
  studyUid: string;
  sopClassUid: string;
  transferSyntaxUid: string;
  count: number;
  lastKey: number;
  /** Changes whenever an instance comes, goes or is corrected. */
  version: string;
  denied: boolean;
  /** The UID of one whose file is known to be damaged. */
  damaged: string | null;
}

export interface Place {
  studyUid: string;
  seriesUid: string;
  sopInstanceUid: string;
}

export type SelectedObject = StoredObject & Place;

const PAGE_ROWS = 500;

function conditions(selection: Selection): Sql[] {
  const lists: [Sql, readonly string[] | undefined][] = [
    [sql`p.id`, selection.patientIds],
    [sql`p.issuer`, selection.issuers],
    [sql`st.uid`, selection.studyUids],
    [sql`se.uid`, selection.seriesUids],
    [sql`i.uid`, selection.instanceUids],
    [sql`i.sop_class_uid`, selection.sopClassUids],
  ];
  return [
    ...lists.flatMap(([column, values]) => (values ? [sql`${column} = ANY(${values})`] : [])),
    ...(selection.lastKey === undefined ? [] : [sql`i.key <= ${selection.lastKey}`]),
  ];
}

/** What a selection holds, including what a Consent denies. */
export function groupsOf(database: Queryable, selection: Selection): Promise<Group[]> {
  return database.query(sql`
    SELECT p.fhir_id AS "patientId", st.uid AS "studyUid", i.sop_class_uid AS "sopClassUid",
           i.transfer_syntax_uid AS "transferSyntaxUid", count(*) AS count, max(i.key) AS "lastKey",
           concat_ws('-', count(*), sum(i.key), sum(i.revision)) AS version,
           ${isDenied(selection.audience)} AS denied, min(i.uid) FILTER (WHERE ${isDamaged}) AS damaged
    FROM ${tables.IMAGE}
    WHERE ${sql.join([isInScope(selection.audience), ...conditions(selection)], ' AND ')}
    GROUP BY p.key, st.key, i.sop_class_uid, i.transfer_syntax_uid
    ORDER BY st.key, i.sop_class_uid, i.transfer_syntax_uid`);
}

export const countOf = (groups: readonly Group[]): number =>
  groups.reduce((sum, group) => sum + group.count, 0);

/** The selection as it was when it was counted. */
export function frozen(selection: Selection, groups: readonly Group[]): Selection {
  return {
    ...selection,
    lastKey: groups.reduce((last, group) => Math.max(last, group.lastKey), 0),
  };
}

/** Pages of the chosen columns, by series and instance number. */
async function* selectPages<Row>(
  database: Queryable,
  selection: Selection,
  columns: Sql,
): AsyncGenerator<(Row & Place)[]> {
  const { position, orderBy, after } = orderings.IMAGE;
  const where = [isVisible(selection.audience), ...conditions(selection)];
  for (let last: Position | undefined; ; ) {
    const rows = await database.query<Row & Place & Position>(sql`
      SELECT ${columns}, ${position},
             st.uid AS "studyUid", se.uid AS "seriesUid", i.uid AS "sopInstanceUid"
      FROM ${tables.IMAGE}
      WHERE ${sql.join(last ? [...where, after(last)] : where, ' AND ')}
      ORDER BY ${orderBy}
      LIMIT ${PAGE_ROWS}`);
    yield rows;
    if (rows.length < PAGE_ROWS) return;
    last = rows.at(-1);
  }
}

export async function* selectObjects(
  database: Queryable,
  selection: Selection,
): AsyncGenerator<SelectedObject> {
  for await (const page of selectPages<StoredObject>(database, selection, objectColumns))
    yield* page;
}

/** Batches of instances with their DICOM JSON. */
export async function* selectMetadata(database: Queryable, selection: Selection) {
  for await (const page of selectPages<HasMetadata>(database, selection, metadataColumns))
    yield* withMetadata(database, page);
}
