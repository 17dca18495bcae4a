// What the routes under /v1 and /portal/v1 have in common.
import { linkToPage, pageLimit } from '@gantry/runtime';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import type { Json } from '../formats/json.ts';
import { writeJson } from '../formats/json-text.ts';
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE } from '../search/paging.ts';

export const FHIR_JSON = 'application/fhir+json';

export const fhirResource = (type: string) =>
  z.looseObject({ resourceType: z.literal(type) }).describe(`A FHIR R5 ${type}.`);

export const resourceIdOf = (type: string) =>
  z
    .string()
    .regex(new RegExp(`^(${type}/)?[A-Za-z0-9.-]{1,64}$`), `must be the id of a ${type}`)
    .describe(`The id of the ${type}.`);

export const paging = {
  limit: pageLimit(DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE),
  cursor: z
    .string()
    .regex(/^[A-Za-z0-9_-]{1,256}$/)
    .optional()
    .describe('From the link to the next page.'),
};

export const pagingQuery = ({ limit, cursor }: { limit: number; cursor?: string }) =>
  new URLSearchParams({ _count: String(limit), ...(cursor && { _cursor: cursor }) });

export const listOfItems = (item: z.ZodType) =>
  z.object({ items: z.array(item), next: z.string().optional().describe('The next page.') });

/** The URL of this request with the cursor of a FHIR `next` link, also as a Link header. */
export function nextUrl(reply: FastifyReply, fhirLink: string | undefined): string | undefined {
  const cursor = new URLSearchParams(fhirLink?.replace(/^[^?]*/, '')).get('_cursor');
  return cursor ? linkToPage(reply, cursor) : undefined;
}

export const sendJson = (reply: FastifyReply, value: Json, type = 'application/json') =>
  reply.type(`${type}; charset=utf-8`).send(writeJson(value));
