import {
  AuditRecorded,
  type SearchAuditEventsRequest,
  type SearchAuditEventsResponse,
} from '@gantry/proto';
import { type Database, GrpcError, type Sql, sql } from '@gantry/runtime';
import { status } from '@grpc/grpc-js';
import { indexable } from './chain/link.ts';

const DEFAULT_PAGE = 100;
const MAX_PAGE = 1_000;

function filterOf(request: SearchAuditEventsRequest): Sql {
  const oneOf = (column: Sql, values: string[]) =>
    values.length > 0 && sql`${column} = ANY (${values.map(indexable)})`;
  const anyOf = (column: Sql, values: string[]) =>
    values.length > 0 && sql`${column} && ${values.map(indexable)}::text[]`;
  const conditions = [
    sql`true`,
    oneOf(sql`id`, request.ids),
    oneOf(sql`kind`, request.kinds),
    oneOf(sql`action`, request.actions),
    oneOf(sql`outcome`, request.outcomes),
    oneOf(sql`agent_name`, request.agentNames),
    oneOf(sql`trace_id`, request.traceIds),
    anyOf(sql`patient_ids`, request.patientIds),
    anyOf(sql`entity_ids`, request.entityIds),
    request.from && sql`recorded_at >= ${request.from}`,
    request.until && sql`recorded_at < ${request.until}`,
  ];
  return sql.join(conditions.filter(Boolean), ' AND ');
}

function pageCondition({ pageToken, oldestFirst }: SearchAuditEventsRequest): Sql {
  if (!pageToken) return sql`true`;
  const [, time, sequence] = /^(\d{1,15})-(\d{1,15})$/.exec(pageToken) ?? [];
  if (!time) throw new GrpcError(status.INVALID_ARGUMENT, 'the page token is not one of ours');
  const beyond = oldestFirst ? sql`>` : sql`<`;
  return sql`(recorded_at, sequence) ${beyond} (${new Date(Number(time))}, ${sequence})`;
}

export async function search(
  database: Database,
  request: SearchAuditEventsRequest,
): Promise<SearchAuditEventsResponse> {
  const size = Math.min(request.pageSize > 0 ? request.pageSize : DEFAULT_PAGE, MAX_PAGE);
  const direction = request.oldestFirst ? sql`ASC` : sql`DESC`;
  const filter = filterOf(request);
  const rows = await database.query<{ sequence: number; recorded_at: Date; payload: Buffer }>(sql`
    SELECT sequence, recorded_at, payload FROM events
    WHERE ${filter} AND ${pageCondition(request)}
    ORDER BY recorded_at ${direction}, sequence ${direction}
    LIMIT ${size + 1}`);
  const [counted] = request.countTotal
    ? await database.query<{ count: number }>(sql`SELECT count(*) FROM events WHERE ${filter}`)
    : [];
  const last = rows.length > size ? rows[size - 1] : undefined;
  return {
    events: rows.slice(0, size).map((row) => AuditRecorded.decode(row.payload)),
    nextPageToken: last ? `${last.recorded_at.getTime()}-${last.sequence}` : '',
    total: counted?.count,
  };
}
