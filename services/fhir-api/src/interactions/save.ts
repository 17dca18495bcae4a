// What every write by a client goes through, whichever interaction or route it came by.
import type { AuditAction, Interaction } from '@gantry/runtime';
import { isConfined, isOwned, outOfReach, ownerOf, requireGrant } from '../access/reach.ts';
import { consentRules } from '../consent/rules.ts';
import type { Resource } from '../formats/json.ts';
import { refusal } from '../formats/outcome.ts';
import { mapReferences } from '../formats/references.ts';
import { patientsOf } from '../index/rows.ts';
import { guardFeedOrder, publishOrdersAfter } from '../orders/publish.ts';
import { guardSubject } from '../patients/guard.ts';
import { guardIdentity } from '../patients/identity.ts';
import { isSubset } from '../search/subset.ts';
import { type Call, noteAccess, type WritingSession } from '../session/session.ts';
import { isBuiltIn } from '../store/built-in.ts';
import { asNamed, asShown } from '../store/filing.ts';
import type { Sources } from '../store/store.ts';
import { addressOf, type Stored, type WriteMethod } from '../store/stored.ts';
import { admitSubscription, admitTopic } from '../subscriptions/admission.ts';
import { requireValid } from '../validation/validate.ts';
import { checkPreconditions } from './conditions.ts';
import { findCurrent } from './read.ts';

export interface Write {
  type: string;
  id: string;
  method: WriteMethod;
  /** From the current resource, the new one; null to delete it. */
  next(current: Resource | undefined): Resource | null;
}

const interactions: Record<WriteMethod, Interaction> = {
  POST: 'c',
  PUT: 'u',
  PATCH: 'u',
  DELETE: 'd',
};

const isUnenforceable = (consent: Resource) =>
  patientsOf(consent).length === 0 && consentRules(consent, 'UTC').length > 0;

async function admit(
  session: WritingSession,
  given: Resource,
  { type, id, method }: Write,
  known: Sources,
) {
  await requireValid(given);
  if (isSubset(given)) {
    const message = 'is tagged SUBSETTED: storing it would erase what was left out';
    throw refusal(422, 'business-rule', message, `${type}.meta.tag`);
  }
  // Compartments and Consents go by relative references.
  const relative = mapReferences({ ...given, id }, (url) => url.replace(`${session.base}/`, ''));
  const { resource, sources } = await asShown(session.transaction, asNamed(relative, known), known);

  const interaction = interactions[method];
  const { patientId } = requireGrant(session.access, type, interaction);
  if (patientId && isConfined(type, interaction) && patientsOf(resource).join() !== patientId) {
    throw outOfReach(session.access, type, interaction);
  }
  if (type === 'Consent' && isUnenforceable(resource)) {
    const message = 'must be a reference such as Patient/123, or the denial could not be enforced';
    throw refusal(422, 'business-rule', message, 'Consent.subject');
  }
  if (type === 'SubscriptionTopic') await admitTopic(session, resource);
  return {
    resource: type === 'Subscription' ? await admitSubscription(session, resource) : resource,
    sources,
  };
}

export async function save(session: WritingSession, call: Call, write: Write) {
  const { type, id, method } = write;
  const { transaction, access, audit } = session;
  const { patientId } = requireGrant(access, type, interactions[method]);
  // Before any other fault, which would tell whether the patient behind this id is known here.
  if (patientId && type === 'Patient' && id !== patientId) {
    throw outOfReach(access, type, interactions[method]);
  }
  if (isBuiltIn(type, id)) throw refusal(405, 'not-supported', `${type}/${id} is built in`);

  let before: Resource | undefined;
  const stored = await session.store.change(transaction, type, id, async (current) => {
    if (current.stored && method === 'POST') {
      throw refusal(409, 'conflict', `${type}/${id} has just been created by another request`);
    }
    if (current.stored) await findCurrent(session, type, id, interactions[method]);
    checkPreconditions(call, current.stored);
    before = current.resource;
    const next = write.next(before);
    const { resource = null, sources } = next
      ? await admit(session, next, write, current.sources)
      : {};
    guardFeedOrder(current, resource);
    await guardSubject(transaction, current, resource);
    await guardIdentity(session, before, resource);
    return {
      resource,
      sources,
      method,
      owner: isOwned(type) ? ownerOf(access.principal) : undefined,
    };
  });
  if (!stored || (method === 'DELETE' && !before)) return undefined;

  await publishOrdersAfter(session, stored, before);
  noteAccess(session, stored);
  // The request's own audit event comes after the commit; this one is part of it.
  transaction.audit({
    kind: type === 'ServiceRequest' ? 'order-record' : 'patient-record',
    action: actionOf(stored, before),
    agent: audit.agent,
    patientIds: [...stored.patientIds, ...(before ? patientsOf(before) : [])],
    entities: [
      { type: 'resource', id: addressOf(stored), details: { version: `${stored.version}` } },
    ],
  });
  return { stored, created: !before };
}

function actionOf({ content }: Stored, before: Resource | undefined): AuditAction {
  if (content === null) return 'D';
  return before ? 'U' : 'C';
}
