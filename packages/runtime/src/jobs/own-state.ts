import { createHash } from 'node:crypto';
import type { ErasePatientRequest, StateEntry } from '@gantry/proto';
import type { Database, Queryable, Transaction } from '../database/database.ts';
import type { Sql } from '../database/sql.ts';
import { sql } from '../database/sql.ts';
import { pause } from '../loop.ts';
import type { Job } from './job.ts';

export const REPUBLISH = 'republish';

/** Where a walk over a service's records goes on, and which of them it is for. */
export interface Page {
  /** The key of the last record so far; empty at first. */
  after: string;
  limit: number;
  /** Only what has changed since. */
  since: Date;
}

/**
 * Publishes the present state of the next page of records, and changes none. Returns the last key
 * that it looked at, or undefined at the end.
 */
export type Publisher = (transaction: Transaction, page: Page) => Promise<string | undefined>;

/** What a service holds of one kind of record, in a form that is the same wherever copies agree. */
export interface Holding {
  /** The next records by `position`, which is some order of its own. `after` is empty at first. */
  list(
    database: Queryable,
    after: string,
    limit: number,
  ): Promise<{ key: string; position: string }[]>;
  describe(database: Queryable, keys: string[]): Promise<StateEntry[]>;
}

/** An owner's state that agrees with any copy: it does not know what it last published. */
export const ANY_STATE = '*';

/** For a state that is long, or names a patient. */
export function stateOf(...facts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(facts)).digest('hex').slice(0, 12);
}

/** A holding that one query gives, with the text columns `key` and `state`, and an index on the key. */
export const holdingIn = (rows: Sql): Holding => ({
  list: (database, after, limit) =>
    database.query(sql`
      SELECT key, key AS position FROM (${rows}) held WHERE key > ${after} ORDER BY key LIMIT ${limit}`),
  describe: (database, keys) =>
    database.query(sql`SELECT key, state FROM (${rows}) held WHERE key = ANY (${keys})`),
});

export type ErasedPatient = Pick<ErasePatientRequest, 'identities' | 'resourceIds'>;

/** Deletes what a service holds of a patient, and counts it by kind. For a dry run it is rolled back. */
export type Eraser = (
  transaction: Transaction,
  patient: ErasedPatient,
) => Promise<Record<string, number>>;

/** A service's state, as `gantry republish` sends it, `gantry reconcile` compares it and an erasure removes it. */
export interface State {
  publishes(name: string, publisher: Publisher): void;
  holds(kind: string, holding: Holding): void;
  erases(eraser: Eraser): void;
}

const BATCH = 50;
/** New orders share the consumers with what is republished, so that is kept to 200 records a second. */
const REST_MS = 250;

export class OwnState implements State {
  readonly holdings = new Map<string, Holding>();
  readonly erasers: Eraser[] = [];
  private readonly publishers = new Map<string, Publisher>();

  get isOwner(): boolean {
    return this.publishers.size > 0;
  }

  publishes(name: string, publisher: Publisher): void {
    this.publishers.set(name, publisher);
  }

  holds(kind: string, holding: Holding): void {
    this.holdings.set(kind, holding);
  }

  erases(eraser: Eraser): void {
    this.erasers.push(eraser);
  }

  /** The job's subject is the time since when, or empty for all. */
  async republish(
    database: Database,
    { subject, progress, report, signal }: Job,
  ): Promise<undefined> {
    const since = new Date(subject || 0);
    const [reached = '', ...key] = progress.position.split(' ');
    const first = Math.max(0, [...this.publishers.keys()].indexOf(reached));
    let { done } = progress;
    for (const [name, publish] of [...this.publishers].slice(first)) {
      const pageAfter = (after: string) =>
        database.transaction((transaction) => publish(transaction, { after, limit: BATCH, since }));
      let after = await pageAfter(name === reached ? key.join(' ') : '');
      while (after !== undefined) {
        report({ done: ++done, position: `${name} ${after}` });
        do await pause(REST_MS, signal);
        while (!signal.aborted && (await isBackedUp(database)));
        signal.throwIfAborted();
        after = await pageAfter(after);
      }
    }
    // A request that came meanwhile starts from the beginning.
    report({ done: 0, position: '' });
    return undefined;
  }
}

/** During an outage of Kafka the outbox would grow by the whole state. */
async function isBackedUp(database: Queryable): Promise<boolean> {
  return (await database.query(sql`SELECT FROM outbox OFFSET 2000 LIMIT 1`)).length > 0;
}
