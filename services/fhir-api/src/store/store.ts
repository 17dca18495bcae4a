import { activeTraceContext, type LiveSite, sql, type Transaction } from '@gantry/runtime';
import { isEqual, isObject, type Resource } from '../formats/json.ts';
import { writeJson } from '../formats/json-text.ts';
import { indexChanges, indexRows, patientsOf, rowsTable } from '../index/rows.ts';
import { JobKinds } from './job-kinds.ts';
import { headColumns, resourceOf, type Stored, type WriteMethod, wholeContent } from './stored.ts';
import { dropSeries, saveSeries } from './study-series.ts';

/** For each source of events about a resource, what was last applied. */
export type Sources = Record<string, { version: number; state?: string } | undefined>;

export interface Current {
  /** Absent until the resource has had a version. */
  stored?: Stored;
  /** Also absent when it is deleted. */
  resource?: Resource;
  sources: Sources;
  /** It is an ImagingStudy of whose series only the one that was asked for is shown. */
  partial?: boolean;
}

export interface Decision {
  /** Null deletes the resource; undefined leaves it as it is. */
  resource?: Resource | null;
  sources?: Sources;
  /** A client's method. Without one, an unchanged resource gets no new version. */
  method?: WriteMethod;
  owner?: string;
  /** It only adds images to an ImagingStudy. Of a run of such versions, the last alone is kept. */
  grows?: boolean;
}

/** Runs in the transaction of each new version. */
export type VersionListener = (
  transaction: Transaction,
  stored: Stored,
  resource: Resource | undefined,
) => Promise<void>;

type Row = Stored & { sources: Sources; growing: boolean };

/** The one way in which a resource changes: its version, history and index move together. */
export class ResourceStore {
  private readonly listeners = new Map<string, VersionListener>();

  constructor(readonly site: LiveSite) {}

  onVersion(type: string, listener: VersionListener): void {
    this.listeners.set(type, listener);
  }

  /**
   * Locks a resource and applies a decision about it. Returns the version that then stands.
   * `seriesUid` is for an ImagingStudy: a decision that does more than add to that series is asked for
   * again, about the whole study.
   */
  async change(
    transaction: Transaction,
    type: string,
    id: string,
    decide: (current: Current) => Decision | undefined | Promise<Decision | undefined>,
    seriesUid?: string,
  ): Promise<Stored | undefined> {
    const [row] = await transaction.query<Row>(sql`
      SELECT ${headColumns}, r.content, r.sources, r.growing FROM resources r
      WHERE r.type = ${type} AND r.id = ${id} FOR UPDATE`);
    if (row?.growing) {
      // A statement of its own sees the series as they were when the lock was got.
      const [shown] = await transaction.query<{ content: string }>(sql`
        SELECT with_series(${row.key}, ${row.content}, ${seriesUid ?? null}) AS content`);
      Object.assign(row, shown);
    }
    const partial = row?.growing && seriesUid !== undefined;
    const stored = row && row.version > 0 ? row : undefined;
    const current = { stored, resource: resourceOf(stored), sources: row?.sources ?? {}, partial };
    const decision = await decide(current);
    if (!decision) return stored;

    // With no row there was nothing to lock. If another transaction made it first, decide again.
    const again = () => this.change(transaction, type, id, decide);
    if (!makesVersion(decision, current.resource)) {
      if (!decision.sources) return stored;
      const saved = await saveSources(transaction, type, id, decision.sources, row);
      return saved ? stored : again();
    }
    if (partial && !decision.grows) return again();
    return (await this.saveVersion(transaction, type, id, current, decision, row)) ?? again();
  }

  /** The first version of a resource, in one statement. Undefined if anything is known of it already. */
  create(transaction: Transaction, type: string, id: string, decision: Decision) {
    return this.saveVersion(transaction, type, id, { sources: {} }, decision, undefined);
  }

  private async saveVersion(
    transaction: Transaction,
    type: string,
    id: string,
    current: Current,
    decision: Decision,
    row: Row | undefined,
  ): Promise<Stored | undefined> {
    const version = (row?.version ?? 0) + 1;
    const updatedAt = new Date(Math.max(Date.now(), (row?.updatedAt.getTime() ?? 0) + 1));
    const resource = decision.resource
      ? stamped(decision.resource, id, version, updatedAt)
      : undefined;
    const growing = Boolean(row && decision.grows);
    const content = resource
      ? writeJson(growing ? { ...resource, series: undefined } : resource)
      : null;
    const method = decision.method ?? (resource ? 'PUT' : 'DELETE');
    const patientIds = resource ? patientsOf(resource) : (row?.patientIds ?? []);
    const sources = sql.json(decision.sources ?? current.sources);
    const { timeZone } = this.site.current.spec;
    const { clearedParameters, added } = indexChanges(
      indexRows(current.resource, timeZone),
      indexRows(resource, timeZone),
    );

    const save = row
      ? sql`
        kept AS (
          INSERT INTO past_versions (key, version, type, updated_at, method, patient_ids, content)
          SELECT key, version, type, updated_at, method, patient_ids, ${wholeContent} FROM resources r
          WHERE key = ${row.key} AND version > 0 AND NOT (growing AND ${growing})
        ), cleared AS (
          DELETE FROM search_values
          WHERE resource_key = ${row.key} AND parameter || '' = ANY (${clearedParameters}::text[])
        ), saved AS (
          UPDATE resources
          SET version = ${version}, updated_at = ${updatedAt}, method = ${method},
              patient_ids = ${patientIds}, content = ${content}, sources = ${sources}, growing = ${growing}
          WHERE key = ${row.key} RETURNING key
        )`
      : sql`
        saved AS (
          INSERT INTO resources
            (type, id, version, updated_at, method, patient_ids, owner, content, sources)
          VALUES (${type}, ${id}, ${version}, ${updatedAt}, ${method}, ${patientIds},
                  ${decision.owner ?? null}, ${content}, ${sources})
          ON CONFLICT DO NOTHING RETURNING key
        )`;
    const [saved] = await transaction.query<{ key: number; queued: boolean }>(sql`
      WITH ${save}, indexed AS (
        INSERT INTO search_values (resource_key, parameter, item, system, value, label, low, high)
        SELECT saved.key, found.* FROM saved, ${rowsTable(added)}
      ), queued AS (
        INSERT INTO changes (resource_key, version, traceparent)
        SELECT key, ${version}, ${activeTraceContext().traceparent} FROM saved
        WHERE EXISTS (SELECT FROM subscriptions WHERE watching AND ${type} = ANY (types))
        RETURNING 1
      )
      SELECT key, EXISTS (SELECT FROM queued) AS queued FROM saved`);
    if (!saved) return undefined;

    if (growing && resource) await saveSeries(transaction, saved.key, resource);
    else if (row?.growing) await dropSeries(transaction, saved.key);
    if (saved.queued) transaction.queue({ kind: JobKinds.MatchChanges });
    const stored = { key: saved.key, type, id, version, updatedAt, method, patientIds, content };
    await this.listeners.get(type)?.(transaction, stored, resource);
    return stored;
  }
}

function makesVersion({ resource, method }: Decision, current: Resource | undefined): boolean {
  if (resource === undefined) return false;
  if (resource === null) return current !== undefined;
  return Boolean(method) || !current || !isEqual(unstamped(resource), unstamped(current));
}

const unstamped = (resource: Resource) => stamped(resource, '', 0, new Date(0));

function stamped(resource: Resource, id: string, version: number, updatedAt: Date): Resource {
  const { resourceType, id: _id, meta, ...elements } = resource;
  const stamp = { versionId: String(version), lastUpdated: updatedAt.toISOString() };
  return { resourceType, id, meta: { ...(isObject(meta) ? meta : {}), ...stamp }, ...elements };
}

async function saveSources(
  transaction: Transaction,
  type: string,
  id: string,
  sources: Sources,
  row: Row | undefined,
): Promise<boolean> {
  const saved = await transaction.query(
    row
      ? sql`UPDATE resources SET sources = ${sql.json(sources)} WHERE key = ${row.key} RETURNING 1`
      : sql`
        INSERT INTO resources (type, id, version, updated_at, method, patient_ids, sources)
        VALUES (${type}, ${id}, 0, 'epoch', 'PUT', '{}', ${sql.json(sources)})
        ON CONFLICT DO NOTHING RETURNING 1`,
  );
  return saved.length > 0;
}
