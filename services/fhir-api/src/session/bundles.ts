import { randomUUID } from 'node:crypto';
import { STATUS_CODES } from 'node:http';
import { type JsonObject, nonEmpty, objectsAt, type Resource, textAt } from '../formats/json.ts';
import { type Issue, operationOutcome } from '../formats/outcome.ts';
import type { Call } from './session.ts';

export function bundleOf(type: string, entries: JsonObject[], more: JsonObject = {}): Resource {
  const timestamp = new Date().toISOString();
  const entry = nonEmpty(entries);
  return { resourceType: 'Bundle', id: randomUUID(), type, timestamp, ...more, entry };
}

/** `self`, and `next` when there is a cursor. */
export function pageLinks(base: string, { path, query }: Call, cursor?: string): JsonObject[] {
  const link = (relation: string, parameters: URLSearchParams) => ({
    relation,
    url:
      new URL(path, `${base}/`).href.replace(/\/$/, '') + (parameters.size ? `?${parameters}` : ''),
  });
  if (!cursor) return [link('self', query)];
  const next = new URLSearchParams(query);
  next.set('_cursor', cursor);
  return [link('self', query), link('next', next)];
}

export const searchEntry = (base: string, resource: Resource, mode: 'match' | 'include') => ({
  fullUrl: `${base}/${resource.resourceType}/${resource.id}`,
  resource,
  search: { mode },
});

export function outcomeEntries(warnings: Issue[]): JsonObject[] {
  if (warnings.length === 0) return [];
  const id = randomUUID();
  const resource = { ...operationOutcome(warnings), id };
  return [{ fullUrl: `urn:uuid:${id}`, resource, search: { mode: 'outcome' } }];
}

export const statusLine = (status: number) => `${status} ${STATUS_CODES[status]}`;

export const nextLink = (bundle: Resource | undefined) =>
  textAt(
    objectsAt(bundle, 'link').find(({ relation }) => relation === 'next'),
    'url',
  );
