import type { Logger } from '@gantry/runtime';
import type pg from 'pg';
import { type AuditEntry, auditEvent } from '../messages/audit-entry.ts';
import type { EventPayloads, EventType } from '../messages/catalogue.ts';
import { type Envelope, envelopeOf } from '../messages/envelope.ts';
import type { TraceContext } from '../telemetry/tracer.ts';
import { DatabaseUnavailableError, endsSession, isConflict, sqlState } from './errors.ts';
import type { JobRequest } from './job-requests.ts';
import { insertJobs, jobName } from './job-requests.ts';
import { insertIntoOutbox } from './outbox.ts';
import { connect, createPool, type DatabaseSettings, execute, schemaOf } from './pool.ts';
import { IDLE_SECONDS, setting } from './session.ts';
import { type Sql, sql } from './sql.ts';
import type { Watchdog } from './watchdog.ts';

export interface Queryable {
  /** The rows. bigint comes as a number, date as text, timestamptz as a Date, jsonb parsed. */
  query<Row = unknown>(statement: Sql): Promise<Row[]>;
}

export interface Transaction extends Queryable {
  /**
   * Publishes an event if the transaction commits. `key` is the patient's resource id. The event
   * continues the active span, or `traceContext`.
   */
  publish<Type extends EventType>(
    type: Type,
    key: string,
    payload: EventPayloads[Type],
    traceContext?: TraceContext,
  ): void;
  /** Records an audit event if the transaction commits. */
  audit(entry: AuditEntry, traceContext?: TraceContext): void;
  /** Queues a job if the transaction commits. */
  queue(job: JobRequest): void;
  /** Runs a statement last, in the round trip of the commit. Its failure is the transaction's. */
  defer(statement: Sql): void;
  /** Waits until no other transaction of this service holds the name, and holds it to the end. */
  lock(name: string): Promise<void>;
  tryLock(name: string): Promise<boolean>;
  afterCommit(action: () => void): void;
}

export interface TransactionOptions {
  /** False: commit without waiting for the disk. Only for work that is redone if it is lost. */
  durable?: boolean;
}

/** What a transaction leaves for its commit. */
interface Pending {
  envelopes: Envelope[];
  jobs: Map<string, JobRequest>;
  deferred: Sql[];
  actions: (() => void)[];
}

const CONFLICT_ATTEMPTS = 5;

/** One service's schema. */
export class Database implements Queryable {
  readonly pool: pg.Pool;
  readonly schema: string;
  private readonly watchdog: Watchdog;
  /** Called after a commit that wrote to the outbox. */
  onPublished = () => {};
  /** Called after a commit that queued or moved a job, with the time until the first is due. */
  onQueued = (_dueInMs: number) => {};

  constructor(
    settings: DatabaseSettings,
    readonly service: string,
    log?: Logger,
  ) {
    this.schema = schemaOf(service);
    ({ pool: this.pool, watchdog: this.watchdog } = createPool(settings, this.schema, log));
  }

  /** One statement, in a transaction of its own. */
  query<Row = unknown>(statement: Sql): Promise<Row[]> {
    return despiteConflicts(() => this.withClient((client) => execute<Row>(client, statement)));
  }

  /** After a conflict `work` runs again, so it should change nothing outside the database. */
  transaction<Result>(
    work: (transaction: Transaction) => Promise<Result>,
    options: TransactionOptions = {},
  ): Promise<Result> {
    return despiteConflicts(() => this.runOnce(work, options));
  }

  /** A transaction in one round trip: `work` must issue all that it does before it first waits. */
  async inOneTrip<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    let result: Promise<Result> | undefined;
    await this.transaction(async (transaction) => {
      result = work(transaction);
      result.catch(() => {});
    }).catch(async (error) => {
      await result;
      throw error;
    });
    return result as Promise<Result>;
  }

  /** Queues jobs that no change of data causes. */
  queue(...jobs: JobRequest[]): Promise<void> {
    return this.transaction(async (transaction) => {
      for (const job of jobs) transaction.queue(job);
    });
  }

  /** Reads a result of any size through a cursor. It holds a connection until the loop ends. */
  async *stream<Row>(statement: Sql, batchSize = 500): AsyncGenerator<Row> {
    const client = await connect(this.pool);
    try {
      await execute(client, 'BEGIN');
      await execute(client, sql`DECLARE ${sql.raw('result')} NO SCROLL CURSOR FOR ${statement}`);
      for (let more = true; more; ) {
        const rows = await execute<Row>(client, `FETCH ${batchSize} FROM result`);
        more = rows.length === batchSize;
        yield* rows;
      }
    } finally {
      client.release(!(await rollBack(client)));
    }
  }

  /** A connection that ends with the work, and its locks with it. A statement on it may take any time. */
  async session<Result>(use: (client: pg.PoolClient) => Promise<Result>): Promise<Result> {
    const client = await connect(this.pool);
    this.watchdog.note(client, { unlimited: true });
    try {
      await execute(client, setting({ idle_session_timeout: `${IDLE_SECONDS}s` }));
      return await use(client);
    } finally {
      client.release(true);
    }
  }

  /** The number of the advisory lock that has this name in the service. */
  lockId(name: string): Sql {
    return sql`hashtextextended(${`${this.schema}/${name}`}, 0)`;
  }

  close(): Promise<void> {
    return this.pool.end();
  }

  private async runOnce<Result>(
    work: (transaction: Transaction) => Promise<Result>,
    { durable = true }: TransactionOptions,
  ): Promise<Result> {
    const pending: Pending = { envelopes: [], jobs: new Map(), deferred: [], actions: [] };
    const { envelopes, jobs, deferred, actions } = pending;
    const result = await this.withClient(async (client) => {
      try {
        // The connection is pipelined: BEGIN travels with the first statement, and the events
        // with COMMIT. Only a broken connection fails BEGIN, and it fails the rest too.
        const begin = durable ? 'BEGIN' : 'BEGIN; SET LOCAL synchronous_commit = off';
        const begun = execute(client, begin);
        begun.catch(() => {});
        const value = await work(this.transactionOn(client, pending));
        const written = deferred.map((statement) => execute(client, statement));
        const published = envelopes.length > 0 && execute(client, insertIntoOutbox(envelopes));
        const queued = jobs.size > 0 ? execute<{ dueInMs: number }>(client, insertJobs(jobs)) : [];
        const [changed] = await Promise.all([queued, begun, ...written, published, commit(client)]);
        const dueInMs = changed.reduce((least, job) => Math.min(least, job.dueInMs), Infinity);
        if (changed.length > 0) actions.push(() => this.onQueued(dueInMs));
        return value;
      } catch (error) {
        await rollBack(client);
        throw error;
      }
    });
    if (envelopes.length > 0) this.onPublished();
    for (const action of actions) action();
    return result;
  }

  private transactionOn(
    client: pg.PoolClient,
    { envelopes, jobs, deferred, actions }: Pending,
  ): Transaction {
    const held = new Set<string>();
    const lockId = (name: string) => this.lockId(name);
    return {
      query: (statement) => execute(client, statement),
      publish: (...event) => envelopes.push(envelopeOf(...event)),
      audit: (entry, trace) => envelopes.push(auditEvent(this.service, entry, trace)),
      queue: (job) => jobs.get(jobName(job))?.reschedule || jobs.set(jobName(job), job),
      defer: (statement) => deferred.push(statement),
      afterCommit: (action) => actions.push(action),
      async lock(name) {
        if (held.has(name)) return;
        await execute(client, sql`SELECT pg_advisory_xact_lock(${lockId(name)})`);
        held.add(name);
      },
      async tryLock(name) {
        const statement = sql`SELECT 1 WHERE pg_try_advisory_xact_lock(${lockId(name)})`;
        return (await execute(client, statement)).length > 0;
      },
    };
  }

  private async withClient<Result>(use: (client: pg.PoolClient) => Promise<Result>) {
    const client = await connect(this.pool);
    let broken = false;
    try {
      return await use(client);
    } catch (error) {
      broken = endsSession(error);
      throw error;
    } finally {
      client.release(broken);
    }
  }
}

async function despiteConflicts<Result>(work: () => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (!isConflict(error) || attempt === CONFLICT_ATTEMPTS) throw error;
    }
  }
}

async function commit(client: pg.PoolClient): Promise<void> {
  const result = await client.query('COMMIT').catch((error) => {
    throw sqlState(error) ? error : new DatabaseUnavailableError(error);
  });
  // PostgreSQL answers COMMIT with ROLLBACK, and no error, if a statement's failure was swallowed.
  if (result.command !== 'COMMIT') throw new Error('the transaction had failed, and rolled back');
}

function rollBack(client: pg.PoolClient): Promise<boolean> {
  return client.query('ROLLBACK').then(
    () => true,
    () => false,
  );
}

/** How many rows a DELETE or an UPDATE has changed. */
export async function countChanged(database: Queryable, statement: Sql): Promise<number> {
  const [row] = await database.query<{ count: number }>(
    sql`WITH changed AS (${statement} RETURNING 1) SELECT count(*) FROM changed`,
  );
  return row?.count ?? 0;
}
