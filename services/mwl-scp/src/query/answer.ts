import { type DataSet, Tag, type WriteOptions, writeDataSet } from '@gantry/dicom';
import { parseQuery, type Query, QueryError } from '@gantry/dicom/matching';
import { type IncomingRequest, Status, StatusError } from '@gantry/dimse';
import { readRequest } from '../read-request.ts';

const MAX_QUERY_BYTES = 1024 * 1024;
/** Each value of a key becomes part of one SQL statement. A list of UIDs counts as one. */
const MAX_PATTERNS = 256;

export function readIdentifier(request: IncomingRequest, characterSet?: string): Promise<DataSet> {
  const malformedStatus = Status.IdentifierDoesNotMatchSopClass;
  return readRequest(request, { malformedStatus, maxBytes: MAX_QUERY_BYTES, characterSet });
}

export function parseWorklistQuery(identifier: DataSet, timeZone: string): Query {
  try {
    const query = parseQuery(identifier, { timeZone, combineDateAndTime: true });
    if (query.keys.length === 0) {
      throw new QueryError(Tag.ScheduledProcedureStepSequence, 'The query has no keys');
    }
    checkPatterns(query.keys);
    return query;
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    const detail = { offendingElements: [error.tag] };
    throw new StatusError(Status.IdentifierDoesNotMatchSopClass, error.message, detail);
  }
}

function checkPatterns(keys: Query['keys']): void {
  for (const { tag, condition, itemKeys } of keys) {
    if (condition.kind === 'wildcard' && condition.patterns.length > MAX_PATTERNS) {
      throw new QueryError(tag, `A key exceeds the limit of ${MAX_PATTERNS} wildcard values`);
    }
    checkPatterns(itemKeys ?? []);
  }
}

/** Sends a pending response for each match until a C-CANCEL, and returns the final status. */
export async function sendMatches(
  request: IncomingRequest,
  query: Query,
  responses: AsyncIterable<DataSet>,
  options?: WriteOptions,
): Promise<number> {
  const status = query.unsupported.length > 0 ? Status.PendingWithUnsupportedKeys : Status.Pending;
  for await (const response of responses) {
    if (request.signal.aborted) break;
    const data = writeDataSet(response, request.context.transferSyntax, options);
    await request.pending({ status, data });
  }
  return request.signal.aborted ? Status.Cancel : Status.Success;
}
