import type { JobResult } from '@gantry/runtime';
import {
  activeTraceContext,
  JobFailure,
  type ServiceContext,
  SpanKind,
  type Sql,
  sql,
} from '@gantry/runtime';
import { revived } from '../access/stored-principal.ts';
import { parseStored } from '../formats/json-text.ts';
import { serialise } from '../formats/media.ts';
import type { ResourceStore } from '../store/store.ts';
import { addressOf } from '../store/stored.ts';
import { type Channel, channelOf } from './channel.ts';
import { disclosed, eventsOf, type NotifiedEvent, notificationBundle } from './notification.ts';
import { signedHeaders } from './signature.ts';
import { type SubscriptionState, stateColumns, withResources } from './state.ts';
import { post } from './webhook.ts';

/** Its subscriber is waiting to hear whether the Subscription works. */
const HANDSHAKE_ATTEMPTS = 3;

/** When a Subscription next has something to do; null if only an event or its client can cause that. */
const dueAt = sql`least(
  CASE WHEN s.watching THEN s.ends_at END,
  CASE WHEN s.status = 'requested' OR s.status = 'active' AND s.events > s.delivered THEN now()
    WHEN s.status = 'active' THEN s.heartbeat_at END)`;

/** Sends each Subscription's notifications in order, at least once. */
export class Deliveries {
  private readonly attempts;

  constructor(
    private readonly context: ServiceContext,
    private readonly store: ResourceStore,
  ) {
    this.attempts = context.meter.createCounter('gantry_fhir_notifications_total', {
      description: 'Attempts to deliver a subscription notification, by type and outcome.',
    });
  }

  /** Sends what a Subscription has to send next. */
  async next(id: string): Promise<JobResult> {
    const [state] = await this.context.database.query<SubscriptionState & { wait: number }>(sql`
      SELECT ${stateColumns}, extract(epoch FROM ${dueAt} - now())::float8 AS wait
      FROM ${withResources} WHERE s.id = ${id} AND ${dueAt} IS NOT NULL`);
    if (state && state.wait <= 0) await this.deliver(state);
    return state && { againInSeconds: Math.max(0, state.wait) };
  }

  /** A fault on this side costs the subscriber none of its budget. */
  private async deliver(state: SubscriptionState): Promise<void> {
    if (state.ended) return this.settle(state, sql`failures = 0`, 'off');
    const channel = channelOf(parseStored(state.content));
    const isHandshake = state.status === 'requested';
    const access = { principal: revived(state.principal) };
    const range = { from: state.delivered + 1, until: state.events, limit: channel.maxCount };
    const events = isHandshake ? [] : await eventsOf(this.context.database, state, access, range);
    const type = isHandshake ? 'handshake' : events[0] ? 'event-notification' : 'heartbeat';

    const [parent, ...links] = events.map(({ traceparent }) => ({ traceparent, tracestate: '' }));
    const attributes = { 'server.address': channel.endpoint.hostname, 'gantry.notification': type };
    const fault = await this.context.tracer.span(
      'notify subscriber',
      { kind: SpanKind.CLIENT, parent, links, attributes },
      () => this.send(state, channel, type, events),
    );
    this.attempts.add(1, { type, outcome: fault ? 'failed' : 'delivered' });
    if (fault) return this.recordFailure(state, fault);

    // With no event left, those in between have passed their retention.
    const delivered = isHandshake ? state.delivered : (events.at(-1)?.eventNumber ?? state.events);
    const progress = sql`
      delivered = greatest(delivered, ${delivered}), failures = 0, last_error = NULL,
      heartbeat_at = now() + make_interval(secs => ${channel.heartbeatSeconds ?? null})`;
    return this.settle(state, progress, isHandshake ? 'active' : undefined);
  }

  /** Returns why the subscriber did not take the notification, if it did not. */
  private async send(
    state: SubscriptionState,
    channel: Channel,
    type: Parameters<typeof notificationBundle>[1],
    events: NotifiedEvent[],
  ): Promise<string | undefined> {
    const { grpc, audit, site, secrets } = this.context;
    const { endpoint, content } = channel;
    const body = serialise(notificationBundle(state, type, events, content), channel.format);
    const signed = await signedHeaders(grpc, endpoint, body.type, body.text);
    const named = disclosed(events, content);
    const entry = {
      kind: 'notification-sent',
      action: 'R',
      agent: { type: 'application', name: state.principal.subject, address: endpoint.host },
      patientIds: named.flatMap(({ patientIds }) => patientIds),
      entities: [`Subscription/${state.id}`, ...named.map(addressOf)].map(
        (id) => ({ type: 'resource', id }) as const,
      ),
    } as const;
    // Before it leaves: a subscriber that answers 500 has read it all the same.
    if (type !== 'heartbeat') await audit.record(entry);

    const { traceparent } = activeTraceContext();
    try {
      await post({
        ...channel,
        headers: { ...channel.headers, ...signed, ...(traceparent && { traceparent }) },
        body: body.text,
        allowed: site.current.spec.fhir.subscriptions.allowedAddresses,
        ca: await secrets.authority(site.current.spec.fhir.subscriptions),
      });
      return undefined;
    } catch (error) {
      const reason = (error instanceof Error && error.message) || 'the connection failed';
      await audit.record({ ...entry, outcome: 'failed', reason });
      return reason;
    }
  }

  private async recordFailure(state: SubscriptionState, reason: string): Promise<void> {
    const { maxAttempts, maxRetrySeconds } = this.context.site.current.spec.fhir.subscriptions;
    const budget = Math.min(
      maxAttempts,
      state.status === 'requested' ? HANDSHAKE_ATTEMPTS : Infinity,
    );
    const spent = state.failures + 1 >= budget;
    if (spent)
      this.context.log.warn({ subscription: state.id, reason }, 'a Subscription has failed');
    const progress = sql`failures = failures + 1, last_error = ${reason}`;
    await this.settle(state, progress, spent ? 'error' : undefined);
    if (!spent) throw new JobFailure(reason, { maxSeconds: maxRetrySeconds });
  }

  /** If the client has written the Subscription meanwhile, its word stands. */
  private settle(state: SubscriptionState, progress: Sql, status?: string): Promise<void> {
    return this.context.database.transaction(async (transaction) => {
      await this.store.change(
        transaction,
        'Subscription',
        state.id,
        async ({ stored, resource }) => {
          if (stored?.version !== state.version) return undefined;
          await transaction.query(sql`UPDATE subscriptions SET ${progress} WHERE id = ${state.id}`);
          return resource && status ? { resource: { ...resource, status } } : undefined;
        },
      );
    });
  }
}
