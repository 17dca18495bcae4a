import { createHash } from 'node:crypto';
import { type ErrorCode, Hl7Error, type Location, type Message } from '@gantry/hl7';
import { type Queryable, type Sql, sql, stateOf } from '@gantry/runtime';
import type { SiteConfiguration } from '@gantry/site';
import { typeOf } from '../feed/message-types.ts';
import { idOf } from '../records/entry.ts';
import type { Records } from '../records/records.ts';
import { textOf } from '../worklist/attributes.ts';
import type { Verdict } from './verdict.ts';

export interface StoredError {
  code: ErrorCode;
  message: string;
  location?: Location | undefined;
}

export interface JournalEntry {
  id: string;
  digest: Buffer | undefined;
  sender: string;
  address: string;
  message: Message | undefined;
  raw: Buffer;
  verdict: Verdict;
  warnings: readonly string[];
  acks: readonly string[];
  terms: readonly string[];
  traceId: string;
  /** As `settingsVersion` gives it. */
  configuration: string;
}

const MAX_TERMS = 5000;

/** Header values and search terms are indexed, so their length is bounded. */
const bounded = (text = '') => Buffer.from(text.slice(0, 200)).toString();

export const searchTerm = (
  kind: 'patient' | 'accession' | 'control' | 'subject' | 'order',
  value: string,
) => bounded(`${kind}:${value}`);

export function storedError(error: Hl7Error | undefined): string | null {
  if (!error) return null;
  const stored: StoredError = {
    code: error.code,
    message: error.message,
    location: error.location,
  };
  return JSON.stringify(stored);
}

/** The same for a message that is sent again. It covers the sender and MSH-10, being in MSH. */
export function digestOf(message: Message): Buffer {
  const hash = createHash('sha256');
  for (const { name, raw } of message.segments) if (name !== 'ZTC') hash.update(`${raw}\r`);
  return hash.digest();
}

/** What a message can be found by: what it says, and what was made of it. */
export function termsOf(message: Message | undefined, records?: Records): string[] {
  if (!message) return [];
  const values = (segment: string, field: number) =>
    message.all(segment).flatMap((one) =>
      one
        .field(field)
        .repetitions()
        .map((id) => id.get()),
    );
  const touched = records?.touched() ?? [];
  const steps = touched.flatMap((entry) => entry.order?.steps ?? []);
  const patients = [
    ...values('PID', 3),
    ...values('MRG', 1),
    ...touched.map((entry) => entry.patient?.identity.id ?? ''),
  ];
  const accessions = [
    ...values('OBR', 18),
    ...values('IPC', 1),
    ...steps.map((step) => textOf(step.attributes.AccessionNumber)),
  ];
  return [
    ...new Set([
      searchTerm('control', message.controlId),
      ...patients.filter(Boolean).map((id) => searchTerm('patient', id)),
      ...accessions.filter(Boolean).map((number) => searchTerm('accession', number)),
      ...touched
        .filter((entry) => entry.patient)
        .map(({ key }) => searchTerm('subject', idOf(key))),
      ...touched.filter((entry) => entry.order).map(({ key }) => searchTerm('order', idOf(key))),
    ]),
  ].slice(0, MAX_TERMS);
}

const termTypes: Record<string, string> = { subject: 'Patient', order: 'ServiceRequest' };

/** The keys of the patients and orders that a message's terms name. */
export function keysIn(terms: readonly string[]): string[] {
  return terms.flatMap((term) => {
    const [kind = '', id] = term.split(':');
    return termTypes[kind] ? `${termTypes[kind]}/${id}` : [];
  });
}

const settingsVersions = new WeakMap<SiteConfiguration, string>();

/** Changes with all that can bear on how a message is read, and so not with a restore's new topics. */
export function settingsVersion(site: SiteConfiguration): string {
  const { database, kafka, blobStore, ...settings } = site.spec;
  const version = settingsVersions.get(site) ?? stateOf(settings, [...site.devices]);
  settingsVersions.set(site, version);
  return version;
}

export function insertEntry(entry: JournalEntry): Sql {
  const { message, verdict } = entry;
  return sql`
    INSERT INTO messages (
      id, digest, sender, application, facility, address, type, control_id, raw, encoding,
      outcome, error, warnings, acks, terms, trace_id, configuration
    ) VALUES (
      ${entry.id}, ${entry.digest ?? null}, ${entry.sender}, ${bounded(message?.get('MSH-3'))},
      ${bounded(message?.get('MSH-4'))}, ${entry.address}, ${bounded(message && typeOf(message))},
      ${bounded(message?.controlId)}, ${entry.raw}, ${message?.encoding ?? ''}, ${verdict.outcome},
      ${storedError(verdict.error)}, ${entry.warnings}, ${entry.acks}, ${entry.terms},
      ${entry.traceId}, ${entry.configuration}
    )`;
}

/** Counts a repeat of a journaled message, and tells how the first one fared. */
export async function countRepeat(database: Queryable, digest: Buffer) {
  const [first] = await database.query<{
    id: string;
    outcome: Verdict['outcome'];
    error: StoredError | null;
    configuration: string;
    terms: string[];
  }>(sql`
    UPDATE messages SET repeats = repeats + 1 WHERE digest = ${digest}
    RETURNING id, outcome, error, configuration, terms`);
  if (!first) return undefined;
  const { id, outcome, error, configuration, terms } = first;
  const verdict: Verdict = {
    outcome,
    error: error ? new Hl7Error(error.code, error.message, error.location) : undefined,
  };
  return { id, verdict, configuration, terms };
}

const EXPIRY_BATCH = 1000;

/** Returns true while more may be due. */
export async function expireEntries(database: Queryable, days: number): Promise<boolean> {
  const deleted = await database.query(sql`
    DELETE FROM messages
    WHERE position = ANY (ARRAY(SELECT position FROM messages ORDER BY position LIMIT ${EXPIRY_BATCH}))
      AND received_at < now() - make_interval(days => ${days})
    RETURNING 1`);
  return deleted.length === EXPIRY_BATCH;
}
