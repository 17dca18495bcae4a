import { Database } from '../database/database.ts';
import { migrate } from '../database/migrations.ts';
import { envelopeRows } from '../database/outbox.ts';
import { connect, type DatabaseSettings, execute } from '../database/pool.ts';
import type { Sql } from '../database/sql.ts';
import { sql } from '../database/sql.ts';
import { IDLE_POLL_MS, type Loop, startLoop } from '../loop.ts';
import type { Envelope } from '../messages/envelope.ts';
import type { Logger } from '../telemetry/log.ts';
import { BATCH_BYTES, isFullBatch } from './relay.ts';
import type { Consumption, Deliver, EventTransport } from './transport.ts';

const migration = {
  name: 'log',
  sql: `
    CREATE TABLE log (
      position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      type text NOT NULL,
      key text NOT NULL,
      payload bytea NOT NULL,
      traceparent text NOT NULL,
      tracestate text NOT NULL,
      created_at timestamptz NOT NULL DEFAULT now()
    );
    CREATE TABLE consumers (
      name text PRIMARY KEY,
      position bigint NOT NULL DEFAULT 0
    )`,
};

const BATCH_EVENTS = 200;

/** Events without Kafka: a log table, a position for each group, and LISTEN/NOTIFY. */
export class PostgresTransport implements EventTransport {
  readonly system = 'postgresql';
  private readonly consumers = new Map<Loop, readonly string[]>();
  private readonly loops: Loop[];

  static async open(settings: DatabaseSettings, log: Logger): Promise<PostgresTransport> {
    // A connection for each service's relay and consumer, and one to listen.
    const database = new Database({ ...settings, connections: 14 }, 'events', log);
    await migrate(database, [migration]).catch(async (error) => {
      await database.close();
      throw error;
    });
    return new PostgresTransport(database, log);
  }

  private constructor(
    private readonly database: Database,
    private readonly log: Logger,
  ) {
    this.loops = [
      startLoop('listening for events', { intervalMs: 100 }, (stop) => this.listen(stop), log),
      startLoop('pruning events', { intervalMs: 60_000 }, () => this.prune(), log),
    ];
  }

  async send(envelopes: readonly Envelope[]): Promise<void> {
    const types = [...new Set(envelopes.map((envelope) => envelope.type))].join();
    // The lock makes positions commit in order, so that no consumer steps over one. The commit need
    // not wait for the disk: the outbox's deletion comes later in the same write-ahead log.
    await this.database.query(sql`
      WITH turn AS MATERIALIZED (
        SELECT pg_advisory_xact_lock(hashtextextended('gantry_events/log', 0)),
               set_config('synchronous_commit', 'off', true),
               pg_notify('gantry_events', ${types})
      )
      INSERT INTO log (type, key, payload, traceparent, tracestate)
      SELECT event.* FROM turn, LATERAL (${envelopeRows(envelopes)}) AS event`);
  }

  consume(group: string, types: readonly string[], deliver: Deliver): Consumption {
    let registered = false;
    const work = async () => {
      if (!registered) {
        await this.database.query(sql`
          INSERT INTO consumers (name) VALUES (${group}) ON CONFLICT DO NOTHING`);
        registered = true;
      }
      return this.deliverBatch(group, types, deliver);
    };
    const loop = startLoop(
      `consuming events for ${group}`,
      { intervalMs: 2_000, idleIntervalMs: IDLE_POLL_MS },
      work,
      this.log,
    );
    this.consumers.set(loop, types);
    const waiting = async (measure: Sql) => {
      const [row] = await this.database.query<{ value: number | null }>(sql`
        SELECT ${measure}::float8 AS value FROM log
        WHERE type = ANY (${types})
          AND position > (SELECT position FROM consumers WHERE name = ${group})`);
      return row?.value ?? 0;
    };
    return {
      lag: () => waiting(sql`count(*)`),
      lagSeconds: () => waiting(sql`extract(epoch FROM now() - min(created_at))`),
      stop: () => {
        this.consumers.delete(loop);
        return loop.stop();
      },
    };
  }

  async forget(keys: readonly string[]): Promise<void> {
    await this.database.query(sql`
      DELETE FROM log WHERE key = ANY (${keys}) AND type <> 'AuditRecorded'
        AND position <= (SELECT min(position) FROM consumers)`);
  }

  async close(): Promise<void> {
    await Promise.all(this.loops.map((loop) => loop.stop()));
    await this.database.close();
  }

  private deliverBatch(group: string, types: readonly string[], deliver: Deliver) {
    return this.database.transaction(
      async (transaction) => {
        const [turn] = await transaction.query<{ position: number; head: number }>(sql`
          SELECT position, (SELECT coalesce(max(position), 0) FROM log) AS head
          FROM consumers WHERE name = ${group} FOR UPDATE`);
        if (!turn || turn.head <= turn.position) return false;
        const envelopes = await transaction.query<Envelope & { position: number }>(sql`
          SELECT position, type, key, payload, traceparent, tracestate FROM (
            SELECT *, sum(octet_length(payload)) OVER (ORDER BY position) AS total FROM log
            WHERE position > ${turn.position} AND position <= ${turn.head} AND type = ANY (${types})
            ORDER BY position LIMIT ${BATCH_EVENTS}
          ) AS next
          WHERE total - octet_length(payload) < ${BATCH_BYTES}`);
        if (envelopes.length > 0) await deliver(envelopes);
        const more = isFullBatch(envelopes, BATCH_EVENTS);
        const position = more ? envelopes.at(-1)?.position : turn.head;
        await transaction.query(sql`
          UPDATE consumers SET position = ${position} WHERE name = ${group}`);
        return more;
      },
      { durable: false },
    );
  }

  private async listen(stopping: AbortSignal): Promise<void> {
    const client = await connect(this.database.pool);
    let end = () => {};
    const ended = new Promise<void>((resolve) => {
      end = resolve;
    });
    client.on('end', end).on('notification', ({ payload = '' }) => {
      for (const [loop, types] of this.consumers) {
        if (payload.split(',').some((type) => types.includes(type))) loop.wake();
      }
    });
    stopping.addEventListener('abort', end);
    try {
      await execute(client, 'LISTEN gantry_events');
      for (const loop of this.consumers.keys()) loop.wake();
      if (!stopping.aborted) await ended;
    } finally {
      stopping.removeEventListener('abort', end);
      client.release(true);
    }
  }

  /** Keeps an hour beyond what every group has read, for a group that has yet to start. */
  private async prune(): Promise<void> {
    await this.database.query(sql`
      DELETE FROM log
      WHERE position <= (SELECT min(position) FROM consumers)
        AND created_at < now() - interval '1 hour'`);
  }
}
