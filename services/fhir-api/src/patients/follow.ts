// Keeps the aliases, and with them every resource's patient, in step with the copy of the patients.
import {
  type PatientRecord,
  type Patients,
  type Person,
  patientResourceId,
  resourceId,
} from '@gantry/identity';
import {
  applyPatientNews,
  loadPatients,
  type PatientNews,
  resourceIdsOf,
  sql,
  type Transaction,
} from '@gantry/runtime';
import { announceConsentsOf } from '../consent/register.ts';
import { nonEmpty, objectsAt, type Resource } from '../formats/json.ts';
import { referencedId, referenceTo } from '../formats/references.ts';
import { type Alias, lockAliases, replaceAliases, survivorOf } from '../store/aliases.ts';
import { asWritten, recordsOf, refile, withPatients } from '../store/filing.ts';
import type { ResourceStore } from '../store/store.ts';

export function retired(patient: Resource, survivorId: string): Resource {
  const links = objectsAt(patient, 'link');
  const isReplacement = (link: (typeof links)[number]) => link.type === 'replaced-by';
  if (referencedId(links.find(isReplacement), 'Patient', 'other') === survivorId) {
    return { ...patient, active: false };
  }
  const replacedBy = { other: referenceTo('Patient', survivorId), type: 'replaced-by' };
  const link = [...links.filter((one) => !isReplacement(one)), replacedBy];
  return { ...patient, active: false, link };
}

function reinstated(patient: Resource, active: boolean): Resource {
  const link = nonEmpty(objectsAt(patient, 'link').filter(({ type }) => type !== 'replaced-by'));
  return { ...patient, active, link };
}

async function existing(transaction: Transaction, ids: readonly string[]): Promise<Set<string>> {
  const rows = await transaction.query<{ id: string }>(sql`
    SELECT id FROM resources WHERE type = 'Patient' AND id = ANY (${ids}) AND content IS NOT NULL`);
  return new Set(rows.map(({ id }) => id));
}

/** A record's Patient has the id that its identity derives, unless a client wrote one for it first. */
function resourceOfRecord(
  patients: Patients,
  person: Person,
  record: PatientRecord,
  exists: Set<string>,
): string {
  const derived = patientResourceId(record.identity);
  const identifiers = ({ identity, otherIds }: PatientRecord) => [identity, ...otherIds];
  const isFor = (client: PatientRecord) =>
    identifiers(client).some((one) =>
      identifiers(record).some((own) => patients.authorities.same(one, own)),
    );
  const written = person.records.find(
    (one) => one.resourceId && exists.has(one.resourceId) && isFor(one),
  );
  return exists.has(derived) ? derived : (written?.resourceId ?? derived);
}

/** The Patient resource that is to hold what the feed says under this id. */
export async function resourceOfFeed(
  { site }: ResourceStore,
  transaction: Transaction,
  id: string,
  value: string | undefined,
) {
  const patients = await loadPatients(transaction, site.current.spec, value ? [value] : []);
  for (const person of patients.people) {
    const record = person.records.find(
      ({ identity, source }) => source === 'feed' && patientResourceId(identity) === id,
    );
    const written = person.records.flatMap((one) => one.resourceId || []);
    if (record && written.length > 0)
      return resourceOfRecord(
        patients,
        person,
        record,
        await existing(transaction, [id, ...written]),
      );
  }
  return undefined;
}

/**
 * Gives a stand-in what clients have written about the person who held an ID. What the feed and the
 * archive own, they move themselves. A Consent may be either person's, so it binds both.
 */
export async function setAside(
  store: ResourceStore,
  transaction: Transaction,
  from: string,
  to: string,
) {
  for (const { type, id, byClient } of await recordsOf(transaction, [from])) {
    if (!byClient) continue;
    let copy: Resource | undefined;
    await store.change(transaction, type, id, ({ resource, sources }) => {
      const moved = resource && withPatients(asWritten(resource, sources), [[from, to]]);
      if (type !== 'Consent')
        return { resource: moved, sources: { ...sources, filing: undefined } };
      copy = resource && withPatients(resource, [[from, to]]);
      return undefined;
    });
    if (copy)
      await store.change(transaction, type, resourceId(type, id, to), () => ({ resource: copy }));
  }
}

export async function followPatients(
  store: ResourceStore,
  transaction: Transaction,
  news: PatientNews,
): Promise<void> {
  const { spec } = store.site.current;
  const { records, lookupKeys } = await applyPatientNews(transaction, news);
  if (records.length === 0) return;
  for (const { before, after } of records) {
    if (before || !after.displaced || !after.setAsideFrom || after.survivor) continue;
    await lockAliases(transaction);
    const holder = await survivorOf(transaction, patientResourceId(after.setAsideFrom));
    await setAside(store, transaction, holder, patientResourceId(after.identity));
  }
  const patients = await loadPatients(
    transaction,
    spec,
    lookupKeys.filter((key) => !key.startsWith('\\')),
  );
  const people = patients.people.map((person) => ({
    person,
    ids: resourceIdsOf(patients, person),
  }));
  const former = records
    .flatMap(({ before }) => before?.otherIds ?? [])
    .flatMap((one) => patients.authorities.spellings(one));
  const ids = [...new Set([...people.flatMap(({ ids }) => ids), ...former.map(patientResourceId)])];
  const wasMerged = records.some(({ before }) => before?.survivor);
  if (!wasMerged && ids.length === people.length) return;

  const exists = await existing(transaction, ids);
  const wanted = new Map<string, Alias | undefined>(
    former.map((one) => [patientResourceId(one), undefined]),
  );
  const setAsideIds = new Set<string>();
  for (const { person, ids } of people) {
    const [first] = person.records;
    if (!first) continue;
    const patientId = resourceOfRecord(patients, person, first, exists);
    const retiredIds = person.records
      .filter(({ survivor }) => survivor)
      .map(({ identity }) => patientResourceId(identity));
    for (const id of ids)
      wanted.set(id, { patientId, merged: exists.has(id) || retiredIds.includes(id) });
    // Only the feed can say that a patient is merged no longer.
    if (first.source === 'feed') wanted.set(patientId, undefined);
    else wanted.delete(patientId);
    if (first.setAsideFrom) setAsideIds.add(patientId);
  }
  const changes = await replaceAliases(transaction, wanted, exists);
  const moved = changes.filter(({ before, after }) => before || after?.merged);
  for (const { id, after } of moved.filter(({ id }) => exists.has(id))) {
    await store.change(
      transaction,
      'Patient',
      id,
      ({ resource }) =>
        resource && {
          resource: after
            ? retired(resource, after.patientId)
            : reinstated(resource, !setAsideIds.has(id)),
        },
    );
  }
  const charts = [
    ...new Set(
      moved.flatMap(({ id, before, after }) => [
        id,
        before?.patientId ?? id,
        after?.patientId ?? id,
      ]),
    ),
  ];
  if (charts.length > 0) await refile(store, transaction, await recordsOf(transaction, charts));
  await announceConsentsOf(transaction, charts, spec.timeZone);
}
