// Making and removing the links between patients, and filing their records accordingly.
import {
  type Identity,
  type Link,
  linkBetween,
  patientResourceId,
  sameIdentity,
  survivorOf,
} from '@gantry/identity';
import type { Patient, Reference } from 'fhir/r5';
import type { Entry, FeedResource } from '../../records/entry.ts';
import { type PatientEntry, patientAt, patientKey } from '../../records/patients.ts';
import type { Records } from '../../records/records.ts';
import { openReview } from '../../records/reviews.ts';
import { linkReport } from '../requests/report-links.ts';

function withSubject(resource: FeedResource, subject: Reference): FeedResource {
  switch (resource.resourceType) {
    case 'Account':
      return { ...resource, subject: [subject] };
    case 'Appointment': {
      const participant = resource.participant.map((one) =>
        one.actor?.reference?.startsWith('Patient/') ? { ...one, actor: subject } : one,
      );
      return { ...resource, subject, participant };
    }
    case 'Encounter':
    case 'ServiceRequest':
    case 'MedicationRequest':
    case 'DiagnosticReport':
    case 'Observation':
    case 'ChargeItem':
      return { ...resource, subject };
    default:
      return resource;
  }
}

export const visitOf = ({ resource }: Entry) =>
  resource && 'encounter' in resource ? resource.encounter?.reference : undefined;

export function withVisit(entry: Entry, reference: string | undefined): Entry {
  const { resource } = entry;
  if (!resource || !('encounter' in resource)) return entry;
  return { ...entry, resource: { ...resource, encounter: reference ? { reference } : undefined } };
}

/**
 * Gives entries to other patients. `all` is everything that the patients concerned own, as no
 * reference may lead from one patient's record into another's afterwards.
 */
export async function refile(
  records: Records,
  all: readonly Entry[],
  placeOf: (entry: Entry) => { owner: string; cameWith: string },
): Promise<void> {
  for (const entry of all) {
    const { owner, cameWith } = placeOf(entry);
    if (owner === entry.owner && cameWith === (entry.cameWith ?? owner)) continue;
    const resource =
      entry.resource && withSubject(entry.resource, { reference: `Patient/${owner}` });
    records.put({ ...entry, owner, cameWith, resource });
  }
  const current = () => all.flatMap(({ key }) => records.peek(key) ?? []);
  for (const entry of current()) {
    const visit = records.peek(visitOf(entry) ?? '');
    if (visit && visit.owner !== entry.owner) records.put(withVisit(entry, undefined));
  }
  for (const entry of current()) if (entry.report) await linkReport(records, entry);
}

/** A patient's identities, the surviving one first. They must have been loaded. */
export function membersOf(records: Records, identity: Identity): PatientEntry[] {
  const survivor = patientAt(records, patientAt(records, identity).patient.survivor ?? identity);
  return [survivor, ...survivor.patient.aliases.map((alias) => patientAt(records, alias))];
}

export const linksOf = (members: readonly PatientEntry[]): Link[] =>
  members.map(({ patient }) => ({ identity: patient.identity, mergedInto: patient.merge?.into }));

function linked(
  entry: PatientEntry,
  survivor: Identity | undefined,
  aliases: Identity[],
): PatientEntry {
  const to = (type: 'replaces' | 'replaced-by') => (identity: Identity) => ({
    other: { reference: patientKey(identity) },
    type,
  });
  const others = entry.resource.link?.filter(({ type }) => type === 'seealso') ?? [];
  const link: Patient['link'] = [
    ...others,
    ...(survivor ? [to('replaced-by')(survivor)] : aliases.map(to('replaces'))),
  ];
  const active = !survivor && !entry.patient.setAsideFrom;
  return {
    ...entry,
    resource: { ...entry.resource, active, link },
    patient: { ...entry.patient, survivor, aliases },
  };
}

/**
 * Works out, from the merges that these entries name, who survives and whose each record is.
 * `renamed` gives what came with one identity to another.
 */
export async function applyLinks(
  records: Records,
  entries: readonly PatientEntry[],
  renamed?: [Identity, Identity],
) {
  const members = [...new Map(entries.map((entry) => [entry.key, entry])).values()];
  const links = linksOf(members);
  const survivors = new Map(
    members.map(({ patient: { identity } }) => [
      patientResourceId(identity),
      survivorOf(links, identity),
    ]),
  );
  for (const entry of members) {
    const { identity } = entry.patient;
    const isRetiredInto = (other: Identity) => (one: Identity) =>
      !sameIdentity(one, other) && sameIdentity(survivorOf(links, one), other);
    const aliases = links.map((link) => link.identity).filter(isRetiredInto(identity));
    records.put(linked(entry, entry.patient.merge && survivorOf(links, identity), aliases));
  }
  const owned: Entry[] = [];
  for (const id of survivors.keys()) owned.push(...(await records.ownedBy(id)));
  const [from, to] = renamed?.map(patientResourceId) ?? [];
  await refile(records, owned, (entry) => {
    const original = entry.cameWith ?? entry.owner ?? '';
    const cameWith = original === from && to ? to : original;
    const survivor = survivors.get(cameWith);
    return { owner: survivor ? patientResourceId(survivor) : (entry.owner ?? ''), cameWith };
  });
  return owned;
}

export const withMerge = (
  entry: PatientEntry,
  merge: PatientEntry['patient']['merge'],
): PatientEntry => ({
  ...entry,
  patient: { ...entry.patient, merge },
});

/** Retires a patient, with all that it had absorbed. */
export async function merge(
  records: Records,
  retired: Identity,
  into: Identity,
  at: number,
): Promise<void> {
  const [first, ...absorbed] = membersOf(records, retired);
  if (!first) return;
  const kept = membersOf(records, into);
  records.outrank(kept[0]?.key ?? '', first.key);
  await applyLinks(records, [...kept, withMerge(first, { into, at }), ...absorbed]);
}

/** Makes two identities two patients again. False if they are two already. */
export async function unmerge(
  records: Records,
  a: Identity,
  b: Identity,
  at: number,
): Promise<boolean> {
  const members = membersOf(records, a);
  const identity = linkBetween(linksOf([...members, ...membersOf(records, b)]), a, b);
  const entry = identity && patientAt(records, identity);
  const { merge: undone, survivor } = entry?.patient ?? {};
  if (!identity || !entry || !undone || !survivor) return false;
  const undoneMerge = { with: survivor, from: undone.at, until: at };
  const freed = { ...entry, patient: { ...entry.patient, merge: undefined, undoneMerge } };
  const owned = await applyLinks(records, [...members, freed]);
  const id = patientResourceId(identity);
  // A merge from before records remembered their patient leaves all of them in doubt.
  const doubtful = owned.filter(
    ({ whileMerged, cameWith, resource }) =>
      resource?.resourceType !== 'Observation' &&
      (whileMerged?.includes(id) || (undone.at === 0 && !cameWith)),
  );
  const keys = doubtful.map(({ key }) => key);
  if (keys.length > 0)
    await openReview(records, {
      kind: 'undone-merge',
      at,
      patient: survivor,
      other: identity,
      records: keys,
    });
  if (entry.patient.setAsideFrom) {
    await openReview(records, {
      kind: 'two-people',
      at,
      patient: entry.patient.setAsideFrom,
      other: identity,
    });
  }
  return true;
}

/** The same person under another identity: all that is known goes along. */
export function carriedOver(from: PatientEntry, to: PatientEntry): PatientEntry {
  const { id, identifier, link, active } = to.resource;
  const { attributes, history, speaker, condition } = from.patient;
  return {
    key: to.key,
    resource: { ...from.resource, id, identifier, link, active },
    patient: { ...to.patient, attributes, history, speaker, condition },
  };
}
