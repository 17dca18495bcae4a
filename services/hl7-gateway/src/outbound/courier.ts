import { type Ack, MllpClient } from '@gantry/hl7';
import {
  activeTraceContext,
  type Loop,
  markFailed,
  type ServiceContext,
  SpanKind,
  sql,
  startLoop,
} from '@gantry/runtime';
import type { Hl7Route } from '@gantry/site';
import { headOf, holdLease, type Queued, recordSetback, releaseLease } from './queue.ts';
import { wireForm } from './wire-form.ts';

const LEASE_SECONDS = 10;
const RENEWAL_MS = 3_000;
const POLL_MS = 500;

export type CountAttempt = (result: 'delivered' | 'retry' | 'failed') => void;

/** Sends the queue of one route, one message at a time, while this replica holds its lease. */
export class Courier {
  readonly loop: Loop;
  private client: MllpClient | undefined;
  private renewedAt = 0;

  constructor(
    private readonly context: ServiceContext,
    readonly route: Hl7Route,
    private readonly count: CountAttempt,
  ) {
    this.loop = startLoop(
      `route ${route.name}`,
      { intervalMs: POLL_MS },
      () => this.round(),
      context.log,
    );
  }

  /** Gives a message in flight a moment for its ACK, so that it need not be sent twice. */
  async stop(): Promise<void> {
    const cut = setTimeout(() => this.disconnect(), RENEWAL_MS);
    await this.loop.stop();
    clearTimeout(cut);
    this.disconnect();
    const { database, replica, log } = this.context;
    await releaseLease(database, this.route.name, replica).catch((err) => {
      log.debug({ err }, 'a lease is left to expire');
    });
  }

  private disconnect(): void {
    this.client?.close();
    this.client = undefined;
  }

  private async renew(): Promise<boolean> {
    const { database, replica } = this.context;
    const asked = performance.now();
    const held = await holdLease(database, this.route.name, replica, LEASE_SECONDS);
    this.renewedAt = held ? asked : 0;
    // Some destinations take one connection at a time.
    if (!held) this.disconnect();
    return held;
  }

  private async round(): Promise<boolean> {
    const isFresh = this.renewedAt > 0 && performance.now() - this.renewedAt < RENEWAL_MS;
    if (!isFresh && !(await this.renew())) return false;
    const { database, tracer } = this.context;
    const { name, address, onFailure } = this.route;
    const head = await headOf(database, name, onFailure === 'Block');
    if (!head?.due || head.failed) return false;
    const attributes = {
      'network.protocol.name': 'mllp',
      'server.address': address.host,
      'server.port': address.port,
      'hl7.route': name,
    };
    const parent = { traceparent: head.traceparent, tracestate: head.tracestate };
    await tracer.span(
      `HL7 send ${name}`,
      { kind: SpanKind.CLIENT, parent, attributes },
      async (span) => {
        const answer = await this.send(head).catch((error: Error) => error);
        if (answer instanceof Error || !answer.accepted) {
          markFailed(span, answer);
          await this.setBack(head, answer);
        } else {
          await this.finish(head);
        }
      },
    );
    return true;
  }

  private async send(message: Queued): Promise<Ack> {
    const { secrets, site } = this.context;
    const { address, tls, ackTimeoutSeconds, traceContext } = this.route;
    this.client ??= new MllpClient({
      ...address,
      tls: tls ? await secrets.siteTls(site.current.spec) : undefined,
      timeoutMs: ackTimeoutSeconds * 1000,
    });
    const bytes = wireForm(message, traceContext ? activeTraceContext() : undefined);
    const renewal = setInterval(() => this.renew().catch(() => this.disconnect()), RENEWAL_MS);
    try {
      return await this.client.send(bytes, { controlId: message.controlId });
    } finally {
      clearInterval(renewal);
    }
  }

  private auditOf({ id, messageId, type, controlId, patientIds }: Queued) {
    const details = { route: this.route.name, type, controlId };
    const entities = [{ type: 'message' as const, id: messageId ?? `delivery/${id}`, details }];
    return { kind: 'message-sent', action: 'R', patientIds, entities } as const;
  }

  private async finish(message: Queued): Promise<void> {
    await this.context.database.transaction(async (transaction) => {
      await transaction.query(sql`DELETE FROM deliveries WHERE id = ${message.id}`);
      transaction.audit(this.auditOf(message));
    });
    this.count('delivered');
  }

  /** An outage is retried for ever, AR for a while, and AE not at all. */
  private async setBack(message: Queued, answer: Ack | Error): Promise<void> {
    const { name, maxRejections, maxRetrySeconds } = this.route;
    const isOutage = answer instanceof Error;
    // A new connection also takes up renewed certificates.
    if (isOutage) this.disconnect();
    const rejected = !isOutage && (answer.code === 'AR' || answer.code === 'CR');
    const failed = rejected ? message.rejections + 1 >= maxRejections : !isOutage;
    const error = isOutage ? answer.message : `${answer.code} ${answer.text}`.trim().slice(0, 1000);
    const pauseSeconds = Math.min(maxRetrySeconds, 2 ** message.attempts);
    await this.context.database.transaction(async (transaction) => {
      await recordSetback(transaction, message.id, { error, rejected, failed, pauseSeconds });
      if (failed) transaction.audit({ ...this.auditOf(message), outcome: 'failed', reason: error });
    });
    this.count(failed ? 'failed' : 'retry');
    if (failed || message.attempts === 0) {
      // The destination's own words may name the patient.
      const cause = isOutage ? answer.message : `the answer was ${answer.code.slice(0, 2)}`;
      this.context.log.warn(
        { route: name, delivery: message.id, failed },
        `could not deliver a message: ${cause}`,
      );
    }
  }
}
