import {
  acceptTimestamp,
  createTimestampQuery,
  parseTimestampQuery,
  parseTimestampResponse,
} from '@gantry/dicom/signature';
import type { HospitalSiteSpec } from '@gantry/site';

export type TimestampAuthority = NonNullable<HospitalSiteSpec['signing']['timestampAuthority']>;

const MAX_RESPONSE_BYTES = 256 * 1024;
const PARALLEL_QUERIES = 4;

async function post({ url, timeoutSeconds }: TimestampAuthority, query: Buffer): Promise<Buffer> {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/timestamp-query' },
    body: query,
    redirect: 'error',
    signal: AbortSignal.timeout(timeoutSeconds * 1000),
  });
  if (!response.ok) {
    await response.body?.cancel();
    throw new Error(`it answered HTTP ${response.status}`);
  }
  let bytes = Buffer.alloc(0);
  for await (const chunk of response.body ?? []) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > MAX_RESPONSE_BYTES) {
      throw new Error(`its answer is longer than ${MAX_RESPONSE_BYTES} bytes`);
    }
  }
  return bytes;
}

/** A token for each signature, in order (RFC 3161 section 3.4). One failure fails them all. */
export async function requestTimestamps(
  authority: TimestampAuthority,
  signatures: readonly Buffer[],
): Promise<Buffer[]> {
  const tokens: Buffer[] = [];
  for (let start = 0; start < signatures.length; start += PARALLEL_QUERIES) {
    const round = signatures.slice(start, start + PARALLEL_QUERIES).map(async (signature) => {
      const query = createTimestampQuery(signature, { policy: authority.policy });
      const response = parseTimestampResponse(await post(authority, query));
      return acceptTimestamp(parseTimestampQuery(query), response, signature);
    });
    tokens.push(...(await Promise.all(round)));
  }
  return tokens;
}
