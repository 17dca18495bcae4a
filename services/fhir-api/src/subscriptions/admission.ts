// What a client's Subscription or SubscriptionTopic must meet beyond being valid FHIR.

import { sql } from '@gantry/runtime';
import { requireGrant } from '../access/reach.ts';
import { isStored } from '../definitions/parameters.ts';
import { objectsAt, type Resource, textAt } from '../formats/json.ts';
import { refusal } from '../formats/outcome.ts';
import { parseCriteria } from '../search/query.ts';
import type { WritingSession } from '../session/session.ts';
import { JobKinds } from '../store/job-kinds.ts';
import { channelOf } from './channel.ts';
import { filterQuery, findTopic, triggerTypes, typeNamed } from './triggers.ts';
import { endpointFault } from './webhook.ts';

const refuse = (path: string, message: string) => refusal(422, 'business-rule', message, path);

export async function admitTopic(session: WritingSession, topic: Resource): Promise<void> {
  const other = await findTopic(session.transaction, String(topic.url));
  if (other && other.id !== topic.id) {
    throw refuse('SubscriptionTopic.url', `is already that of SubscriptionTopic/${other.id}`);
  }
  const { compileExpression } = await import('../validation/fhirpath.ts');
  for (const [index, trigger] of objectsAt(topic, 'resourceTrigger').entries()) {
    const expression = textAt(trigger, 'fhirPathCriteria');
    try {
      if (expression && !trigger.queryCriteria) compileExpression('Resource', expression);
    } catch {
      const path = `SubscriptionTopic.resourceTrigger[${index}].fhirPathCriteria`;
      throw refuse(path, 'is not FHIRPath');
    }
  }
}

async function watchedTypes(session: WritingSession, subscription: Resource): Promise<string[]> {
  const topic = await findTopic(session.transaction, String(subscription.topic));
  if (!topic) throw refuse('Subscription.topic', 'must be the url of a SubscriptionTopic here');
  const types = triggerTypes(topic).filter(isStored);
  const [first] = types;
  if (!first) throw refuse('Subscription.topic', 'has no resourceTrigger on a type of this server');
  if (!types.some((type) => session.access.principal.grant(type, 'r'))) {
    requireGrant(session.access, first, 'r');
  }
  for (const [index, filter] of objectsAt(subscription, 'filterBy').entries()) {
    if (types.includes(typeNamed(textAt(filter, 'resourceType') ?? first))) continue;
    throw refuse(`Subscription.filterBy[${index}].resourceType`, `must be ${types.join(' or ')}`);
  }
  for (const type of types) parseCriteria(session, type, filterQuery(subscription, type));
  return types;
}

/** Records whose scopes the notifications will have. Only a handshake makes it `active`. */
export async function admitSubscription(session: WritingSession, subscription: Resource) {
  const types = await watchedTypes(session, subscription);
  const { endpoint } = channelOf(subscription);
  const { allowedAddresses } = session.context.site.current.spec.fhir.subscriptions;
  const isWanted = subscription.status !== 'off' && subscription.status !== 'entered-in-error';
  const fault = isWanted && endpointFault(endpoint, allowedAddresses);
  if (fault) throw refuse('Subscription.endpoint', fault);

  await session.transaction.query(sql`
    INSERT INTO subscriptions (id, topic, types, principal, base)
    VALUES (${subscription.id}, ${String(subscription.topic).replace(/\|.*/, '')}, ${types},
            ${sql.json(session.access.principal)}, ${session.base})
    ON CONFLICT (id) DO UPDATE
    SET topic = excluded.topic, types = excluded.types, principal = excluded.principal,
        base = excluded.base, failures = 0, last_error = NULL`);
  session.transaction.queue({
    kind: JobKinds.Notify,
    subject: String(subscription.id),
    reschedule: true,
  });
  return isWanted ? { ...subscription, status: 'requested' } : subscription;
}
