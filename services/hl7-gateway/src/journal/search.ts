import { numberCursor, pageLimit, type Queryable, sql } from '@gantry/runtime';
import { z } from 'zod';
import { type StoredError, searchTerm } from './journal.ts';
import type { Verdict } from './verdict.ts';

const text = z
  .string()
  .min(1)
  .max(200)
  .regex(/^[^\0]*$/)
  .optional();
const time = z.coerce.date().optional();

export const journalFilters = z.strictObject({
  patientId: text,
  accession: text,
  controlId: text,
  /** The ids of a Patient and of a ServiceRequest. */
  patient: text,
  order: text,
  /** `ADT` or `ADT^A01`. */
  type: text,
  /** A sender's name in the site, or MSH-3. */
  sender: text,
  outcome: z.enum(['applied', 'ignored', 'error', 'rejected']).optional(),
  from: time,
  until: time,
  before: z.coerce.number().int().min(1).optional(),
  limit: pageLimit(50),
  cursor: numberCursor,
});

export interface Summary {
  id: string;
  position: number;
  outcome: Verdict['outcome'];
  error: StoredError | null;
  encoding: string;
  acks: string[];
  terms: string[];
}

export const summaryColumns = sql`
  id, position, received_at AS "receivedAt", sender, application, facility, address, type,
  control_id AS "controlId", encoding, octet_length(raw) AS bytes, outcome, error, warnings, acks,
  terms, trace_id AS "traceId", repeats, replayed_at AS "replayedAt"`;

/** Newest first. */
export function searchJournal(database: Queryable, filters: z.infer<typeof journalFilters>) {
  const { patientId, accession, controlId, type, sender, outcome, from, until } = filters;
  const before = filters.cursor ?? filters.before;
  const terms = [
    patientId && searchTerm('patient', patientId),
    accession && searchTerm('accession', accession),
    controlId && searchTerm('control', controlId),
    filters.patient && searchTerm('subject', filters.patient),
    filters.order && searchTerm('order', filters.order),
  ].filter(Boolean);
  const conditions = [
    sql`true`,
    terms.length > 0 && sql`terms @> ${terms}::text[]`,
    type && sql`${type} IN (type, split_part(type, '^', 1))`,
    sender && sql`${sender} IN (sender, application)`,
    outcome && sql`outcome = ${outcome}`,
    from && sql`received_at >= ${from}`,
    until && sql`received_at < ${until}`,
    before && sql`position < ${before}`,
  ].filter(Boolean);
  // With a search term, "+ 0" keeps the planner from walking the whole journal in order.
  const order = terms.length > 0 ? sql`position + 0` : sql`position`;
  return database.query<Summary>(sql`
    SELECT ${summaryColumns} FROM messages WHERE ${sql.join(conditions, ' AND ')}
    ORDER BY ${order} DESC LIMIT ${filters.limit}`);
}
