import {
  acceptTimestamp,
  createTimestampQuery,
  parseTimestampQuery,
  parseTimestampResponse,
} from '@gantry/dicom/signature';
import { requestBytes } from '@gantry/runtime';
import type { HospitalSiteSpec } from '@gantry/site';

export type TimestampAuthority = NonNullable<HospitalSiteSpec['signing']['timestampAuthority']>;

const MAX_RESPONSE_BYTES = 256 * 1024;
const PARALLEL_QUERIES = 4;

function post({ url, timeoutSeconds }: TimestampAuthority, body: Buffer, ca?: Buffer) {
  return requestBytes(url, {
    ...{ method: 'POST', body, ca },
    headers: { 'content-type': 'application/timestamp-query' },
    deadlineMs: timeoutSeconds * 1000,
    maxBytes: MAX_RESPONSE_BYTES,
  });
}

/** A token for each signature, in order (RFC 3161 section 3.4). One failure fails them all. */
export async function requestTimestamps(
  authority: TimestampAuthority,
  signatures: readonly Buffer[],
  ca?: Buffer,
): Promise<Buffer[]> {
  const tokens: Buffer[] = [];
  for (let start = 0; start < signatures.length; start += PARALLEL_QUERIES) {
    const round = signatures.slice(start, start + PARALLEL_QUERIES).map(async (signature) => {
      const query = createTimestampQuery(signature, { policy: authority.policy });
      const response = parseTimestampResponse(await post(authority, query, ca));
      return acceptTimestamp(parseTimestampQuery(query), response, signature);
    });
    tokens.push(...(await Promise.all(round)));
  }
  return tokens;
}
