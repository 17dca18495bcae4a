import { CONFLICT_TAGS, replacesPerson, resourceId } from '@gantry/identity';
import type { FeedResourceChanged } from '@gantry/proto';
import type { Received, Tracer, Transaction } from '@gantry/runtime';
import { allNewPatients, isNewPatient } from '@gantry/runtime';
import { isStored } from '../definitions/parameters.ts';
import { applyDifference } from '../formats/difference.ts';
import { objectsAt, type Resource } from '../formats/json.ts';
import { parseStored } from '../formats/json-text.ts';
import { isId } from '../formats/references.ts';
import { patientsOf } from '../index/rows.ts';
import { demographicsOf } from '../patients/demographics.ts';
import { followPatients, resourceOfFeed, retired, setAside } from '../patients/follow.ts';
import { aliasesOf, aliasOf } from '../store/aliases.ts';
import { asShown, asWritten, withPatients } from '../store/filing.ts';
import type { ResourceStore } from '../store/store.ts';
import { withProgress } from './progress.ts';

/** A client's Patient whose identifier the feed gives to another person keeps its record, in a copy. */
async function keepReplaced(
  store: ResourceStore,
  transaction: Transaction,
  patient: Resource,
): Promise<void> {
  const from = String(patient.id);
  const to = resourceId('Patient', 'replaced', from);
  const identifier = objectsAt(patient, 'identifier').map((one) => ({
    ...one,
    use: 'old',
    system: undefined,
  }));
  const link = [{ other: { reference: `Patient/${from}` }, type: 'seealso' }];
  const resource = {
    ...patient,
    meta: { tag: [CONFLICT_TAGS.patient] },
    identifier,
    active: false,
    link,
  };
  await store.change(transaction, 'Patient', to, () => ({ resource }));
  await setAside(store, transaction, from, to);
}

async function applyPatient(
  store: ResourceStore,
  transaction: Transaction,
  event: FeedResourceChanged,
  said: Resource,
) {
  const { id, version, json, records } = event;
  if (records.length > 0) await followPatients(store, transaction, { records });
  const link = await aliasOf(transaction, id);
  const written = link?.merged
    ? await resourceOfFeed(store, transaction, id, records[0]?.identity?.id)
    : link?.patientId;
  const target = written ?? id;
  const alias = await aliasOf(transaction, target);
  await store.change(transaction, 'Patient', target, async ({ resource: current, sources }) => {
    if (sources.feed && sources.feed.version >= version) return undefined;
    const isReplaced =
      current && !sources.feed && replacesPerson([demographicsOf(current)], demographicsOf(said));
    if (isReplaced) await keepReplaced(store, transaction, current);
    const before = sources.feed?.state ? parseStored(sources.feed.state) : undefined;
    // Someone who takes an ID over has nothing of its earlier holder, whoever wrote that.
    const isNewHolder =
      isReplaced || (before && replacesPerson([demographicsOf(before)], demographicsOf(said)));
    const resource = isNewHolder ? said : applyDifference(current, before, said);
    return {
      resource: alias?.merged ? retired(resource, alias.patientId) : resource,
      sources: { ...sources, feed: { version, state: json } },
    };
  });
}

export async function applyFeedResource(
  store: ResourceStore,
  transaction: Transaction,
  event: FeedResourceChanged,
): Promise<void> {
  const { resourceType: type, id, version, json, cameWith } = event;
  const said = parseStored(json);
  if (!isStored(type) || !isId(id) || said.resourceType !== type) {
    throw new Error(`the feed sent a ${type} that this server cannot hold`);
  }
  if (type === 'Patient') return applyPatient(store, transaction, event, said);
  // It is filed by this service's own aliases, so that it moves together with the Consents.
  const naming = (resource: Resource, patientId: string | undefined) =>
    patientId
      ? withPatients(
          resource,
          patientsOf(resource).map((one) => [one, patientId] as const),
        )
      : resource;
  const after = naming(said, cameWith);
  const [patientId] = patientsOf(after);
  // Aliases are locked before resources.
  if (patientId) await aliasOf(transaction, patientId);
  await store.change(transaction, type, id, async ({ resource: shown, sources }) => {
    if (sources.feed && sources.feed.version >= version) return undefined;
    const before = sources.feed?.state
      ? naming(parseStored(sources.feed.state), patientId)
      : undefined;
    const current = shown && naming(asWritten(shown, sources), patientId);
    let resource = applyDifference(current, before, after);
    if (!current || after.status !== before?.status) resource = withProgress(resource, sources);
    return asShown(transaction, resource, { ...sources, feed: { version, state: json } });
  });
}

/** The first version of something that an order brings, and that leads to nothing else. */
export function isNewResource(event: FeedResourceChanged): boolean {
  if (event.version !== 1 || event.cameWith || !isId(event.id)) return false;
  if (event.resourceType === 'Patient') return isNewPatient(event);
  return ['Encounter', 'ServiceRequest'].includes(event.resourceType);
}

/** Creates them in one round trip. Any that exists, or whose patient has an alias, goes the long way. */
export async function createFeedResources(
  store: ResourceStore,
  transaction: Transaction,
  events: Received<FeedResourceChanged>[],
  tracer: Tracer,
): Promise<void> {
  const patients = allNewPatients(events);
  if (patients.records.length > 0) await followPatients(store, transaction, patients);
  const all = events.map((one) => {
    const said = parseStored(one.event.json);
    return { ...one, said, patientIds: patientsOf({ ...said, id: one.event.id }) };
  });
  const aliases = await aliasesOf(
    transaction,
    all.flatMap(({ patientIds }) => patientIds),
  );
  const creations = all.map(async ({ event, trace, said, patientIds }) => {
    const { resourceType: type, id, version, json: state } = event;
    if (said.resourceType !== type || patientIds.some((one) => aliases.get(one))) return undefined;
    const decision = {
      resource: applyDifference(undefined, undefined, said),
      sources: { feed: { version, state } },
    };
    return tracer.continuing(trace, () => store.create(transaction, type, id, decision));
  });
  const created = await Promise.all(creations);
  for (const { event, trace } of all.filter((_, at) => !created[at])) {
    await tracer.continuing(trace, () => applyFeedResource(store, transaction, event));
  }
}
