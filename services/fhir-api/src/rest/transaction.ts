import { randomUUID } from 'node:crypto';
import { isStored } from '../definitions/parameters.ts';
import { isResource, type Json, type JsonObject } from '../formats/json.ts';
import { refusal } from '../formats/outcome.ts';
import { mapReferences, mapTexts } from '../formats/references.ts';
import { findMatch } from '../interactions/conditions.ts';
import { targetOf } from '../interactions/write.ts';
import type { WritingSession } from '../session/session.ts';
import { addressOf } from '../store/stored.ts';
import { type Entry, inEntry, parseEntry, refuseExcess, responseEntry } from './bundle-entry.ts';

/** Chooses the id of each resource to be written. Returns `Type/id` by `fullUrl`. */
async function assignIds(session: WritingSession, entries: Entry[]): Promise<Map<string, string>> {
  const addresses = new Map<string, string>();
  const idByCondition = new Map<string, string>();
  const claimed = new Set<string>();
  for (const { index, fullUrl, route, call } of entries) {
    await inEntry(index, async () => {
      const conditionText = call.method === 'POST' ? call.ifNoneExist : call.query.toString();
      const condition = conditionText && !call.id ? `${call.type}?${conditionText}` : '';
      const earlier = idByCondition.get(condition);
      const creates = route.name === 'create' || route.name === 'update';
      const target = creates && !earlier ? await targetOf(session, call) : undefined;
      let id = earlier ?? target?.id ?? call.id;
      if (!id) return;
      // Two new Patients may derive the same id.
      const isNew = route.name === 'create' && !earlier && !target?.found;
      if (isNew && claimed.has(`${call.type}/${id}`)) id = randomUUID();
      const address = `${call.type}/${id}`;
      if (claimed.has(address) && route.name !== 'create') {
        throw refusal(400, 'duplicate', `Another entry of this transaction also writes ${address}`);
      }
      claimed.add(address);
      call.assignedId = id;
      if (condition) idByCondition.set(condition, id);
      if (fullUrl && fullUrl !== address) addresses.set(fullUrl, address);
    });
  }
  return addresses;
}

/** Replaces the `fullUrl`s of other entries, and searches such as `Patient?identifier=...`. */
async function linked(session: WritingSession, entry: Entry, addresses: Map<string, string>) {
  const { body } = entry.call;
  if (!isResource(body)) return body;
  const searches = new Set<string>();
  // Relative references are relative to the entry's own fullUrl.
  const root = /^(https?:.*\/)[A-Z]\w+\/[^/]+$/.exec(entry.fullUrl ?? '')?.[1];
  const resource = mapTexts(body, (text, key) => {
    if (key === 'div') return text.replace(/urn:uuid:[\w-]+/g, (url) => addresses.get(url) ?? url);
    if (key === 'url' || key === 'valueUri')
      return (/^urn:/.test(text) && addresses.get(text)) || text;
    if (key !== 'reference') return text;
    if (/^\w+\?/.test(text)) searches.add(text);
    const address = addresses.get(text) ?? (root && addresses.get(root + text));
    if (address || !text.startsWith('urn:uuid:')) return address || text;
    throw refusal(400, 'not-found', `No entry has the fullUrl ${text}`);
  });

  const found = new Map<string, string>();
  for (const search of searches) {
    const [type = '', query] = search.split(/\?(.*)/s);
    const match = isStored(type) && (await findMatch(session, type, new URLSearchParams(query)));
    if (!match) throw refusal(400, 'not-found', `The reference ${search} matches nothing`);
    found.set(search, addressOf(match));
  }
  return found.size > 0 ? mapReferences(resource, (url) => found.get(url) ?? url) : resource;
}

/** Deletes, creates, updates and reads, in that order; all of them or none. */
export async function transaction(session: WritingSession, given: Json[], prefer?: string) {
  const entries: Entry[] = [];
  for (const [index, entry] of given.entries()) {
    entries.push(await inEntry(index, () => parseEntry(session, entry, index, prefer)));
  }
  const named = (...names: string[]) =>
    names.flatMap((name) => entries.filter(({ route }) => route.name === name));
  const writes = named('delete', 'create', 'update', 'patch');
  const reads = entries.filter((entry) => !writes.includes(entry));
  const addresses = await assignIds(session, writes);

  const responses: JsonObject[] = [];
  for (const entry of [...writes, ...reads]) {
    const { index, route, call } = entry;
    const answer = await inEntry(index, async () => {
      refuseExcess(session);
      const body = await linked(session, entry, addresses);
      const done = await route.handle(session, { ...call, body });
      if (!call.assignedId || !done.stored || done.stored.id === call.assignedId) return done;
      throw refusal(400, 'conflict', 'Another entry has changed what this condition matches');
    });
    responses[index] = responseEntry(session, answer);
  }
  return responses;
}
