import type { ParkedEvent } from '@gantry/proto';
import { SpanKind } from '@opentelemetry/api';
import type { Database, Transaction } from '../database/database.ts';
import { isTransient } from '../database/errors.ts';
import type { Migration } from '../database/migrations.ts';
import { envelopeRows } from '../database/outbox.ts';
import { sql } from '../database/sql.ts';
import { isGrpcOutage } from '../grpc/errors.ts';
import { codecs, type EventPayloads, type EventType, topicOf } from '../messages/catalogue.ts';
import type { Envelope } from '../messages/envelope.ts';
import { describeError, type Logger } from '../telemetry/log.ts';
import type { TraceContext, Tracer } from '../telemetry/tracer.ts';

export const parkedEventsMigration: Migration = {
  name: 'runtime/parked-events',
  sql: `
    CREATE TABLE parked_events (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      type text NOT NULL,
      key text NOT NULL,
      payload bytea NOT NULL,
      traceparent text NOT NULL,
      tracestate text NOT NULL,
      error text NOT NULL,
      parked_at timestamptz NOT NULL DEFAULT now()
    )`,
};

/**
 * Applies one event, inside a span that continues its trace. Several events may share the
 * transaction, and an event may come again or out of order. A handler that throws has its event
 * parked, unless the cause is an outage of the database or of another service.
 */
export type EventHandler<Type extends EventType> = (
  event: EventPayloads[Type],
  transaction: Transaction,
  traceContext: TraceContext,
) => Promise<void>;

export interface Subscriptions {
  subscribe<Type extends EventType>(type: Type, handler: EventHandler<Type>): void;
  /** For a handler that applies many events in one statement. */
  subscribeToBatches<Type extends EventType>(
    type: Type,
    handler: (events: EventPayloads[Type][], transaction: Transaction) => Promise<void>,
  ): void;
}

type Apply = (envelopes: Envelope[], transaction: Transaction) => Promise<void>;

export interface ConsumerParts {
  database: Database;
  tracer: Tracer;
  log: Logger;
  /** `kafka` or `postgresql`, for spans. */
  system: string;
}

/** A service's handlers, and its parked events. */
export class Consumer implements Subscriptions {
  private readonly handlers = new Map<string, Apply[]>();

  constructor(private readonly parts: ConsumerParts) {}

  get types(): string[] {
    return [...this.handlers.keys()];
  }

  subscribe<Type extends EventType>(type: Type, handler: EventHandler<Type>): void {
    this.add(type, async (envelopes, transaction) => {
      for (const envelope of envelopes) {
        const { traceparent, tracestate } = envelope;
        await this.parts.tracer.span(...this.spanOf(envelope), () =>
          handler(codecs[type].decode(envelope.payload), transaction, { traceparent, tracestate }),
        );
      }
    });
  }

  subscribeToBatches<Type extends EventType>(
    type: Type,
    handler: (events: EventPayloads[Type][], transaction: Transaction) => Promise<void>,
  ): void {
    this.add(type, async (envelopes, transaction) => {
      const spans = envelopes.map((envelope) => this.parts.tracer.start(...this.spanOf(envelope)));
      try {
        const events = envelopes.map((envelope) => codecs[type].decode(envelope.payload));
        await handler(events, transaction);
      } finally {
        for (const span of spans) span.end();
      }
    });
  }

  /** One commit for the batch. If that fails, each event is tried alone, to find the one at fault. */
  async deliver(envelopes: Envelope[]): Promise<void> {
    if (envelopes.length > 1 && (await this.attempt(envelopes)) === undefined) return;
    for (const envelope of envelopes) {
      const error = await this.attempt([envelope]);
      if (error !== undefined) await this.park(envelope, error);
    }
  }

  async parkedCount(): Promise<number> {
    const [row] = await this.parts.database.query<{ count: number }>(sql`
      SELECT count(*) FROM parked_events`);
    return row?.count ?? 0;
  }

  listParked(): Promise<ParkedEvent[]> {
    return this.parts.database.query(sql`
      SELECT id, type, parked_at AS "parkedAt", error, traceparent FROM parked_events
      ORDER BY parked_at LIMIT 1000`);
  }

  /** False when no such event is parked. An event that fails again stays parked. */
  replay(id: string): Promise<boolean> {
    return this.parts.database.transaction(async (transaction) => {
      const envelopes = await transaction.query<Envelope>(sql`
        DELETE FROM parked_events WHERE id::text = ${id}
        RETURNING type, key, payload, traceparent, tracestate`);
      await this.apply(envelopes, transaction);
      return envelopes.length > 0;
    });
  }

  private add(type: EventType, apply: Apply): void {
    this.handlers.set(type, [...(this.handlers.get(type) ?? []), apply]);
  }

  private async apply(envelopes: Envelope[], transaction: Transaction): Promise<void> {
    // In runs of one type, which keeps the order of arrival.
    for (let start = 0, end = 1; start < envelopes.length; start = end++) {
      const type = envelopes[start]?.type ?? '';
      while (envelopes[end]?.type === type) end++;
      for (const apply of this.handlers.get(type) ?? []) {
        await apply(envelopes.slice(start, end), transaction);
      }
    }
  }

  /** Returns a fault of the events, and throws an outage. */
  private async attempt(envelopes: Envelope[]): Promise<unknown> {
    const { database } = this.parts;
    try {
      await database.transaction((transaction) => this.apply(envelopes, transaction));
      return undefined;
    } catch (error) {
      if (isTransient(error) || isGrpcOutage(error)) throw error;
      return error;
    }
  }

  private async park(envelope: Envelope, err: unknown): Promise<void> {
    await this.parts.database.query(sql`
      INSERT INTO parked_events (type, key, payload, traceparent, tracestate, error)
      SELECT *, ${describeError(err)}::text FROM (${envelopeRows([envelope])}) AS event`);
    this.parts.log.error(
      { err, event: envelope.type },
      'an event cannot be applied, and is parked',
    );
  }

  private spanOf(envelope: Envelope) {
    const attributes = {
      'messaging.system': this.parts.system,
      'messaging.operation.name': 'process',
      'messaging.operation.type': 'process',
      'messaging.destination.name': topicOf(envelope.type),
    };
    const options = { kind: SpanKind.CONSUMER, parent: envelope, attributes };
    return [`process ${topicOf(envelope.type)}`, options] as const;
  }
}
