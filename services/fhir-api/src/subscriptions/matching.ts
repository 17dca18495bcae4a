import { isTransient, type ServiceContext, sql, type Transaction } from '@gantry/runtime';
import { type Access, reach } from '../access/reach.ts';
import { revived } from '../access/stored-principal.ts';
import type { Resource } from '../formats/json.ts';
import { parseStored } from '../formats/json-text.ts';
import { JobKinds } from '../store/job-kinds.ts';
import { keptVersion, resourceOf } from '../store/stored.ts';
import { type SubscriptionState, stateColumns, withResources } from './state.ts';
import { type Change, filterQuery, findTopic, isTriggered, meetsSearch } from './triggers.ts';

const BATCH = 100;

interface Queued {
  id: number;
  key: number;
  version: number;
  traceparent: string;
}

/** A subscriber gets a version only if its token reaches both that and the current one. */
export const reachesVersion = (access: Access, type: string) => sql`
  r.type = ${type} AND ${reach(access, type, 'r')} AND ${reach(access, type, 'r', sql`h.patient_ids`)}`;

async function changeOf(transaction: Transaction, { key, version }: Queued): Promise<Change> {
  const [current, previous] = await transaction.query<{ type: string; content: string | null }>(sql`
    SELECT type, content FROM versions WHERE key = ${key} AND version <= ${keptVersion(sql`${key}`, sql`${version}`)}
    ORDER BY version DESC LIMIT 2`);
  return {
    type: current?.type ?? '',
    current: resourceOf(current),
    previous: resourceOf(previous),
  };
}

async function concerns(
  transaction: Transaction,
  state: SubscriptionState & { definition: Resource },
  { key, version }: Queued,
  change: Change,
  timeZone: string,
): Promise<boolean> {
  const scope = { access: { principal: revived(state.principal) }, base: state.base, timeZone };
  const resource = change.current ?? change.previous;
  if (!resource || !(await isTriggered(transaction, scope, state.definition, change))) return false;
  const [reached] = await transaction.query(sql`
    SELECT FROM versions h JOIN resources r USING (key)
    WHERE h.key = ${key} AND h.version = ${keptVersion(sql`${key}`, sql`${version}`)} AND ${reachesVersion(scope.access, change.type)}`);
  if (!reached) return false;
  const filters = filterQuery(parseStored(state.content), change.type);
  return meetsSearch(transaction, scope, resource, filters);
}

async function watchers(transaction: Transaction) {
  const states = await transaction.query<SubscriptionState>(sql`
    SELECT ${stateColumns} FROM ${withResources} WHERE s.watching ORDER BY s.id`);
  const topics = new Map<string, Resource | undefined>();
  for (const { topic } of states) {
    if (!topics.has(topic)) topics.set(topic, await findTopic(transaction, topic));
  }
  return states.flatMap((state) => {
    const definition = topics.get(state.topic);
    return definition && !state.ended ? [{ ...state, definition }] : [];
  });
}

/** Turns queued changes into numbered events. True if more may be waiting. */
export async function matchChanges({ database, site, log }: ServiceContext): Promise<boolean> {
  return database.transaction(async (transaction) => {
    // One replica at a time, so that events are numbered in the order of the changes.
    await transaction.lock('matching');
    const queued = await transaction.query<Queued>(sql`
      SELECT id, resource_key AS key, version, traceparent FROM changes ORDER BY id LIMIT ${BATCH}`);
    const states = await watchers(transaction);
    for (const one of queued) {
      const change = await changeOf(transaction, one);
      for (const state of states.filter(({ types }) => types.includes(change.type))) {
        const { timeZone } = site.current.spec;
        const met = await concerns(transaction, state, one, change, timeZone).catch((error) => {
          if (isTransient(error)) throw error;
          // The error may quote the resource. One faulty topic must not hold up the others.
          log.warn({ subscription: state.id }, 'the criteria of a topic could not be evaluated');
          return false;
        });
        if (met) await addEvent(transaction, state.id, one);
      }
    }
    const ids = queued.map(({ id }) => id);
    await transaction.query(sql`DELETE FROM changes WHERE id = ANY (${ids}::bigint[])`);
    return queued.length === BATCH;
  });
}

async function addEvent(transaction: Transaction, id: string, change: Queued): Promise<void> {
  await transaction.query(sql`
    WITH counted AS (UPDATE subscriptions SET events = events + 1 WHERE id = ${id} RETURNING events)
    INSERT INTO notifications (subscription_id, event_number, resource_key, version, traceparent)
    SELECT ${id}, events, ${change.key}, ${change.version}, ${change.traceparent} FROM counted`);
  transaction.queue({ kind: JobKinds.Notify, subject: id });
}
