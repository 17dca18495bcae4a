// How every list outside FHIR and DICOMweb is paged: `limit` and `cursor` in the query, and the
// next page in a Link header.
import type { FastifyReply } from 'fastify';
import { z } from 'zod';

export const pageLimit = (usual = 100, most = 1000) =>
  z.coerce.number().int().min(1).max(most).default(usual);

/** For a list that is ordered by a number. */
export const numberCursor = z.coerce.number().int().min(0).optional();

/** Sets the Link header to this request's URL with the cursor, and returns that URL. */
export function linkToPage(reply: FastifyReply, cursor: string | number): string {
  const [path, search] = reply.request.url.split(/\?(.*)/s);
  const query = new URLSearchParams(search);
  query.set('cursor', String(cursor));
  const url = `${reply.request.baseUrl}${path}?${query}`;
  reply.header('link', `<${url}>; rel="next"`);
  return url;
}

/** Links to the next page if this one is full, and returns its cursor. */
export function nextPage<Row, Cursor extends string | number>(
  reply: FastifyReply,
  rows: readonly Row[],
  limit: number,
  cursorOf: (row: Row) => Cursor,
): Cursor | undefined {
  const last = rows.at(-1);
  if (last === undefined || rows.length < limit) return undefined;
  linkToPage(reply, cursorOf(last));
  return cursorOf(last);
}
