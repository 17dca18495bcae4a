import { randomUUID } from 'node:crypto';
import { requireGrant } from '../access/reach.ts';
import { isResource, type Json, type Resource, textAt } from '../formats/json.ts';
import { applyPatch } from '../formats/json-patch.ts';
import { parseJson } from '../formats/json-text.ts';
import { information, refusal } from '../formats/outcome.ts';
import { isId } from '../formats/references.ts';
import { unusedDerivedId } from '../patients/identity.ts';
import {
  type Answer,
  type Call,
  disclose,
  type Session,
  type WritingSession,
} from '../session/session.ts';
import { addressOf, type Stored } from '../store/stored.ts';
import { existenceQuery, findMatch } from './conditions.ts';
import { absent, requireCurrent } from './read.ts';
import { save } from './save.ts';

function resourceIn(body: Json | undefined, type: string): Resource {
  if (isResource(body) && body.resourceType === type) return body;
  throw refusal(400, 'structure', `The body must be a resource whose resourceType is ${type}`);
}

function written(session: Session, call: Call, stored: Stored, created: boolean): Answer {
  const location = `${session.base}/${addressOf(stored)}/_history/${stored.version}`;
  const answer = { status: created ? 201 : 200, stored, location };
  const wanted = /\breturn="?(\w+)/.exec(call.prefer ?? '')?.[1];
  if (wanted === 'OperationOutcome') {
    return { ...answer, resource: information(`${addressOf(stored)} is stored`) };
  }
  // A token that may only write learns nothing that it did not send.
  const grant = session.access.principal.grant(stored.type, 'r');
  const mayRead = grant && (!grant.patientId || stored.patientIds.join() === grant.patientId);
  if (wanted === 'minimal' || (call.method === 'PATCH' && !mayRead)) return answer;
  return { ...answer, resource: disclose(session, stored) };
}

/** A Patient gets the id that HL7 messages and images with its identity will look for. */
async function newId(session: WritingSession, resource: Resource): Promise<string> {
  const derived = resource.resourceType === 'Patient' && (await unusedDerivedId(session, resource));
  return derived || randomUUID();
}

interface Target {
  resource: Resource;
  id: string;
  /** What a conditional create found. */
  found?: Stored;
  /** A conditional update found nothing. */
  unmatched?: boolean;
}

/** Where a create or an update will write. */
export async function targetOf(session: WritingSession, call: Call): Promise<Target> {
  const { method, type, ifNoneExist } = call;
  requireGrant(session.access, type, method === 'POST' ? 'c' : 'u');
  const resource = resourceIn(call.body, type);
  if (method === 'POST') {
    const found = ifNoneExist && (await findMatch(session, type, existenceQuery(ifNoneExist)));
    if (found) return { resource, id: found.id, found };
    return { resource, id: call.assignedId ?? (await newId(session, resource)) };
  }

  const given = resource.id;
  if (given !== undefined && (typeof given !== 'string' || !isId(given))) {
    throw refusal(400, 'value', 'must be 1 to 64 letters, digits, "-" and "."', `${type}.id`);
  }
  const id = call.id || (await findMatch(session, type, call.query))?.id;
  if (!id) {
    const chosen = given ?? call.assignedId ?? (await newId(session, resource));
    return { resource, id: chosen, unmatched: true };
  }
  if (given !== id && (call.id || given)) {
    throw refusal(400, 'invalid', `must be ${id}, the id of the resource to update`, `${type}.id`);
  }
  return { resource, id };
}

/** Create and update, with their conditional forms. */
export async function createOrUpdate(session: WritingSession, call: Call): Promise<Answer> {
  const { resource, id, found, unmatched } = await targetOf(session, call);
  if (found) return written(session, call, found, false);
  const method = call.method === 'POST' ? 'POST' : 'PUT';
  const next = (current: Resource | undefined) => {
    if (!unmatched || !current) return { ...resource, id };
    throw refusal(409, 'conflict', `${call.type}/${id} exists, but does not meet the condition`);
  };
  const saved = await save(session, call, { type: call.type, id, method, next });
  if (!saved) throw new Error('the write left no version');
  return written(session, call, saved.stored, saved.created);
}

/** In a Bundle, a JSON Patch travels as a Binary. */
function patchIn(body: Json | undefined): Json {
  if (!isResource(body)) return body ?? null;
  if (body.resourceType === 'Binary' && body.contentType === 'application/json-patch+json') {
    return parseJson(Buffer.from(textAt(body, 'data') ?? '', 'base64').toString());
  }
  throw refusal(415, 'not-supported', 'A patch must be application/json-patch+json');
}

export async function patch(session: WritingSession, call: Call): Promise<Answer> {
  const { type } = call;
  requireGrant(session.access, type, 'u');
  const operations = patchIn(call.body);
  const id = call.id || (await findMatch(session, type, call.query))?.id;
  if (!id) throw refusal(404, 'not-found', `No ${type} meets the condition`);
  await requireCurrent(session, type, id, 'u');
  const next = (current: Resource | undefined) => {
    if (!current) throw absent(session, type, id, 'u');
    const patched = applyPatch(current, operations);
    if (isResource(patched) && patched.resourceType === type && patched.id === id) return patched;
    throw refusal(422, 'business-rule', 'A patch cannot change the resourceType or the id');
  };
  const saved = await save(session, call, { type, id, method: 'PATCH', next });
  if (!saved) throw new Error('the patch left no version');
  return written(session, call, saved.stored, false);
}

/** Deleting what is not there is no error. */
export async function remove(session: WritingSession, call: Call): Promise<Answer> {
  const { type } = call;
  requireGrant(session.access, type, 'd');
  const id = call.id || (await findMatch(session, type, call.query))?.id;
  if (!id) return { status: 204 };
  const saved = await save(session, call, { type, id, method: 'DELETE', next: () => null });
  const fault = saved ? undefined : absent(session, type, id, 'd');
  if (fault?.statusCode === 403) throw fault;
  return { status: 204, stored: saved?.stored };
}
