import type { Place } from '../index/query/selection.ts';

const segments = ['studies', 'series', 'instances'];

/** The URL of a study, a series or an instance, from its UIDs. It needs no escaping in JSON. */
export function urlOf(baseUrl: string, uids: readonly string[]): string {
  const path = uids.map((uid, index) => `/${segments[index]}/${encodeURIComponent(uid)}`);
  return `${baseUrl.replace(/[^!-~]|["\\]/gu, encodeURIComponent)}/dicomweb${path.join('')}`;
}

export function instanceUrl(
  baseUrl: string,
  { studyUid, seriesUid, sopInstanceUid }: Place,
): string {
  return urlOf(baseUrl, [studyUid, seriesUid, sopInstanceUid]);
}

/** The index holds bulk data links relative to their instance. No JSON string can look like this. */
export function withBulkLinks(json: string, instanceUrl: string): string {
  const link = `"BulkDataURI":"${instanceUrl}/bulk/`;
  return json.replaceAll('"BulkDataURI":"bulk/', () => link);
}
