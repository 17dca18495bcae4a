import { type Ack, MllpClient } from '@gantry/hl7';
import {
  activeTraceContext,
  JobFailure,
  markFailed,
  type ServiceContext,
  SpanKind,
  sql,
} from '@gantry/runtime';
import type { Hl7Route } from '@gantry/site';
import { headOf, type Queued, recordSetback } from './queue.ts';
import { wireForm } from './wire-form.ts';

/** A message in flight gets this long for its ACK at a stop, so that it need not be sent twice. */
const GRACE_MS = 1_000;

export type CountAttempt = (result: 'delivered' | 'retry' | 'failed') => void;

/** Sends the messages of one route, one at a time, on one connection. */
export class RouteSender {
  private client: MllpClient | undefined;

  constructor(
    private readonly context: ServiceContext,
    readonly route: Hl7Route,
    private readonly count: CountAttempt,
    private readonly stop: AbortSignal,
  ) {
    stop.addEventListener('abort', () => setTimeout(() => this.disconnect(), GRACE_MS).unref());
  }

  disconnect(): void {
    this.client?.close();
    this.client = undefined;
  }

  /** False if no message can go. Throws if this one is to be tried again. */
  async sendNext(): Promise<boolean> {
    const { database, tracer } = this.context;
    const { name, address, onFailure } = this.route;
    const head = await headOf(database, name, onFailure === 'Block');
    if (!head || head.failed || this.stop.aborted) return false;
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
    return this.client.send(bytes, { controlId: message.controlId });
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
    const rejected = !isOutage && (answer.code === 'AR' || answer.code === 'CR');
    const failed = rejected ? message.rejections + 1 >= maxRejections : !isOutage;
    const error = isOutage ? answer.message : `${answer.code} ${answer.text}`.trim().slice(0, 1000);
    await this.context.database.transaction(async (transaction) => {
      await recordSetback(transaction, message.id, { error, rejected, failed });
      if (failed) transaction.audit({ ...this.auditOf(message), outcome: 'failed', reason: error });
    });
    this.count(failed ? 'failed' : 'retry');
    // The destination's own words may name the patient.
    const cause = isOutage ? answer.message : `the answer was ${answer.code.slice(0, 2)}`;
    if (failed || message.attempts === 0) {
      this.context.log.warn(
        { route: name, delivery: message.id, failed },
        `could not deliver a message: ${cause}`,
      );
    }
    if (!failed) throw new JobFailure(cause, { maxSeconds: maxRetrySeconds });
  }
}
