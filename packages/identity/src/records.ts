import { type Identifier, type Identity, sameIdentity } from './authorities.ts';
import {
  type Demographics,
  demographicsOf,
  extendHistory,
  NO_DEMOGRAPHICS,
} from './demographics.ts';
import { foldName } from './folding.ts';

/** A merge that has been undone. Times are in milliseconds; 0 where the start is not known. */
export interface UndoneMerge {
  with: Identity;
  from: number;
  until: number;
}

/** All that one source has said of one identity. It is stored as JSON: add fields, change none. */
export interface PatientRecord {
  identity: Identifier;
  /** The HL7 feed outranks a FHIR client. */
  source: 'feed' | 'client';
  version: number;
  /** The patient's further record numbers. Each leads to this record. */
  otherIds: Identifier[];
  demographics: Demographics;
  /** Everything that has been said of this person, the present included. */
  history: Demographics[];
  /** Set while the identity is merged into another. It names a patient who is not. */
  survivor?: Identity | undefined;
  /** Set on the stand-in for someone who was named under an ID that another person holds. */
  setAsideFrom?: Identity | undefined;
  /** The stand-in's person held that ID before its present holder. */
  displaced?: boolean | undefined;
  undoneMerge?: UndoneMerge | undefined;
  /** From a client: the id of its Patient resource; empty once that has given the identity up. */
  resourceId?: string | undefined;
  /** What else a worklist shows of the patient, such as the address. */
  attributes?: DicomAttribute[] | undefined;
}

interface DicomAttribute {
  keyword: string;
  values: string[];
  items: { attributes: DicomAttribute[] }[];
}

/** The values of the IDs that lead to a record, and of the one that it leads to. */
export function idsOf({ identity, otherIds, survivor }: PatientRecord): string[] {
  return [identity, ...otherIds, ...(survivor ? [survivor] : [])].map(({ id }) => id);
}

/** What to look a patient up by: the ID or, without one, the family name. No ID has a backslash. */
export function lookupKeyOf({ id, name }: { id: string; name: string }): string {
  return id || `\\${foldName(name).split(/[\^=]/, 1)[0]?.slice(0, 64)}`;
}

export function lookupKeysOf(record: PatientRecord): string[] {
  const names = record.history
    .filter(({ name }) => name)
    .map(({ name }) => lookupKeyOf({ id: '', name }));
  return [...new Set([...idsOf(record), ...names])];
}

/**
 * The record that a copy holds after news of it; undefined if the news is old. Names that only the
 * copy still knows stay, as after an upgrade or the loss of the owner's database.
 */
export function updatedRecord(
  stored: PatientRecord | undefined,
  news: PatientRecord,
): PatientRecord | undefined {
  if (!stored) return news;
  if (stored.version >= news.version) return undefined;
  return { ...news, history: extendHistory(stored.history, news.history) };
}

/** What an event says that has no records: one patient, with the identities merged into them. */
export interface PatientSummary {
  identity: Identity;
  version: number;
  demographics: Demographics;
  aliases: readonly Identity[];
  resourceId?: string | undefined;
}

export function blankRecord(identity: Identifier, source: PatientRecord['source']): PatientRecord {
  return { identity, source, version: 0, otherIds: [], demographics: NO_DEMOGRAPHICS, history: [] };
}

/** The records that a summary changes, as a copy is to hold them. */
export function recordsAfter(stored: readonly PatientRecord[], summary: PatientSummary) {
  const { identity, version, aliases, resourceId } = summary;
  const source = resourceId === undefined ? 'feed' : 'client';
  const find = (wanted: Identity) =>
    stored.find((one) => one.source === source && sameIdentity(one.identity, wanted));
  const old = find(identity);
  const survivor = old?.survivor;
  // Of a retired identity, only a later event that turns the merge round is news.
  const turnsRound =
    survivor &&
    aliases.some((alias) => sameIdentity(alias, survivor)) &&
    version > (find(survivor)?.version ?? 0);
  if ((survivor && !turnsRound) || (old && old.version >= version)) return [];
  const demographics = demographicsOf(summary.demographics);
  const history = extendHistory(old?.history ?? [], [demographics]);
  const own = { ...(old ?? blankRecord(identity, source)), version, demographics, history };
  const retired = aliases
    .filter((alias) => !sameIdentity(alias, identity))
    .map((alias) => ({ ...(find(alias) ?? blankRecord(alias, source)), survivor: identity }));
  return [{ ...own, resourceId, survivor: undefined }, ...retired];
}
