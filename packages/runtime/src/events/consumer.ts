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

export interface Received<Event> {
  event: Event;
  trace: TraceContext;
}

/**
 * A quicker way to the same result for the commonest events of a type, when several wait. They may
 * overtake each other, but never an event that no shortcut takes.
 */
export interface Shortcut<Event> {
  takes(event: Event): boolean;
  apply(events: Received<Event>[], transaction: Transaction): Promise<void>;
}

export interface Subscriptions {
  subscribe<Type extends EventType>(
    type: Type,
    handler: EventHandler<Type>,
    shortcut?: Shortcut<EventPayloads[Type]>,
  ): void;
  /** For a handler that applies many events in one statement. */
  subscribeToBatches<Type extends EventType>(
    type: Type,
    handler: (events: EventPayloads[Type][], transaction: Transaction) => Promise<void>,
  ): void;
}

interface Subscription<Event = unknown> extends Shortcut<Event> {
  decode(payload: Buffer): Event;
  /** For an event that comes alone, or that the shortcut does not take. */
  applyOne?(event: Event, transaction: Transaction, trace: TraceContext): Promise<void>;
}

type Decoded = Received<unknown> & { envelope: Envelope };

export interface ConsumerParts {
  database: Database;
  tracer: Tracer;
  log: Logger;
  /** `kafka` or `postgresql`, for spans. */
  system: string;
}

/** A service's handlers, and its parked events. */
export class Consumer implements Subscriptions {
  private readonly handlers = new Map<string, Subscription[]>();

  constructor(private readonly parts: ConsumerParts) {}

  get types(): string[] {
    return [...this.handlers.keys()];
  }

  subscribe<Type extends EventType>(
    type: Type,
    handler: EventHandler<Type>,
    shortcut?: Shortcut<EventPayloads[Type]>,
  ): void {
    this.add(type, { takes: () => false, apply: async () => {}, ...shortcut, applyOne: handler });
  }

  subscribeToBatches<Type extends EventType>(
    type: Type,
    handler: (events: EventPayloads[Type][], transaction: Transaction) => Promise<void>,
  ): void {
    this.add(type, {
      takes: () => true,
      apply: (all, transaction) =>
        handler(
          all.map(({ event }) => event),
          transaction,
        ),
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

  private add<Type extends EventType>(
    type: Type,
    handling: Omit<Subscription<EventPayloads[Type]>, 'decode'>,
  ): void {
    const subscription = { ...handling, decode: (payload: Buffer) => codecs[type].decode(payload) };
    this.handlers.set(type, [...(this.handlers.get(type) ?? []), subscription]);
  }

  private async apply(envelopes: Envelope[], transaction: Transaction): Promise<void> {
    const gathered = new Map<Subscription, Decoded[]>();
    const flush = async () => {
      for (const [subscription, events] of gathered)
        await this.run(subscription, events, transaction);
      gathered.clear();
    };
    for (const envelope of envelopes) {
      const { type, payload, traceparent, tracestate } = envelope;
      for (const subscription of this.handlers.get(type) ?? []) {
        const decoded = {
          envelope,
          event: subscription.decode(payload),
          trace: { traceparent, tracestate },
        };
        if (subscription.takes(decoded.event)) {
          gathered.get(subscription)?.push(decoded) ?? gathered.set(subscription, [decoded]);
        } else {
          await flush();
          await this.run(subscription, [decoded], transaction);
        }
      }
    }
    await flush();
  }

  private async run(
    { apply, applyOne }: Subscription,
    events: Decoded[],
    transaction: Transaction,
  ) {
    const { tracer } = this.parts;
    const [first] = events;
    if (first && events.length === 1 && applyOne) {
      return tracer.span(...this.spanOf(first.envelope), () =>
        applyOne(first.event, transaction, first.trace),
      );
    }
    const spans = events.map(({ envelope }) => tracer.start(...this.spanOf(envelope)));
    try {
      await apply(events, transaction);
    } finally {
      for (const span of spans) span.end();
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
