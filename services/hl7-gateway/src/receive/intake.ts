import {
  type AckCode,
  ErrorCode,
  encodeMessage,
  Hl7Error,
  type Message,
  salvageHeader,
} from '@gantry/hl7';
import {
  type AuditAgent,
  activeTraceContext,
  isTransient,
  markFailed,
  type ServiceContext,
  SpanKind,
  sql,
  traceIdOf,
} from '@gantry/runtime';
import type { Hl7Sender, SiteConfiguration } from '@gantry/site';
import { effectsOf, typeOf } from '../feed/message-types.ts';
import {
  countRepeat,
  digestOf,
  insertEntry,
  type JournalEntry,
  settingsVersion,
  termsOf,
} from '../journal/journal.ts';
import type { Verdict } from '../journal/verdict.ts';
import { verdictOf } from '../journal/verdict.ts';
import type { Outbound } from '../outbound/outbound.ts';
import { Reading } from '../reading/reading.ts';
import type { Records } from '../records/records.ts';
import { writeChanges } from '../records/store.ts';
import { ackCodes, formatAnswer } from './answers.ts';
import {
  applyIn,
  auditOf,
  despiteCollisions,
  isCollision,
  patientIdsOf,
  publishAgain,
} from './apply.ts';
import { IntakeMetrics } from './metrics.ts';
import type { Replay } from './replay.ts';
import { identify, type Origin, refusalOf, spendBudget, unknownSender } from './senders.ts';
import { studyOwnerLookup } from './study-owners.ts';

/** What the journal keeps of a message that was not let in. */
const REJECTED_BYTES = 64 * 1024;

export interface Delivery {
  bytes: Buffer;
  origin: Origin;
  /** Why it must be rejected, whatever it says. */
  refusal?: Hl7Error | undefined;
  warnings?: readonly string[];
}

interface Arrival extends Delivery {
  id: string;
  site: SiteConfiguration;
  message: Message | undefined;
  sender: Hl7Sender;
}

interface Answer extends Verdict {
  codes: AckCode[];
  acks: string[];
  isRepeat?: boolean;
}

function arrivalOf(delivery: Delivery, site: SiteConfiguration): Arrival {
  const known = { ...delivery, id: crypto.randomUUID(), site };
  try {
    const { message, sender } = identify(delivery.bytes, site.spec);
    const refusal = refusalOf(sender, delivery.origin, site.spec) ?? delivery.refusal;
    return { ...known, message, sender, refusal };
  } catch (error) {
    if (!(error instanceof Hl7Error)) throw error;
    return {
      ...known,
      message: salvageHeader(delivery.bytes),
      sender: unknownSender,
      refusal: delivery.refusal ?? error,
    };
  }
}

function answerTo({ message, sender }: Arrival, verdict: Verdict): Answer {
  const codes = ackCodes(message, sender, verdict);
  return { ...verdict, codes, acks: codes.map((code) => formatAnswer(message, code, verdict)) };
}

function agentOf({ message, sender, origin }: Arrival): AuditAgent {
  const own = `${message?.get('MSH-3') ?? ''}|${message?.get('MSH-4') ?? ''}`.slice(0, 200);
  const name = sender === unknownSender && message ? own : sender.name;
  return { type: 'application', name, address: origin.address };
}

function entryOf(
  arrival: Arrival,
  answer: Answer,
  digest?: Buffer,
  records?: Records,
): JournalEntry {
  const { id, message, bytes } = arrival;
  return {
    id,
    digest,
    sender: arrival.sender.name,
    address: arrival.origin.address,
    message,
    raw: answer.outcome === 'rejected' ? bytes.subarray(0, REJECTED_BYTES) : bytes,
    verdict: answer,
    warnings: [...(message?.warnings ?? []), ...(arrival.warnings ?? [])],
    acks: answer.acks,
    terms: termsOf(message, records),
    traceId: traceIdOf(activeTraceContext()),
    configuration: settingsVersion(arrival.site),
  };
}

/** Takes one message from its bytes to its answer. Nothing is accepted before it is committed. */
export class Intake {
  private readonly metrics: IntakeMetrics;
  private readonly askArchive;

  constructor(
    private readonly context: ServiceContext,
    private readonly outbound: Outbound,
    private readonly replay: Replay,
  ) {
    this.metrics = new IntakeMetrics(context.meter);
    this.askArchive = studyOwnerLookup(context);
  }

  /** The acknowledgements to send, or `close` where the sender wants no answer to an outage. */
  async receive(delivery: Delivery): Promise<Buffer[] | 'close'> {
    const startTime = Date.now();
    const started = performance.now();
    const arrival = arrivalOf(delivery, this.context.site.current);
    const { message, sender } = arrival;
    const type = this.metrics.label(message ? typeOf(message) : '');
    const parent = {
      traceparent: message?.get('ZTC-1') ?? '',
      tracestate: message?.field('ZTC-2').text() ?? '',
    };
    const attributes = {
      'network.protocol.name': 'mllp',
      'client.address': delivery.origin.address,
      'hl7.message.type': type,
      'hl7.sender': sender.name,
      'hl7.journal.id': arrival.id,
    };
    const options = { kind: SpanKind.SERVER, parent, attributes, startTime };
    return this.context.tracer.span(`HL7 ${type}`, options, async (span) => {
      const answer = await this.settle(arrival);
      const closes = answer.outcome === 'unavailable' && sender.whenUnavailable === 'Close';
      const codes = closes ? [] : answer.codes;
      const outcome = answer.isRepeat ? 'repeat' : answer.outcome;
      span.setAttributes({ 'hl7.outcome': outcome, 'hl7.ack.codes': codes });
      if (answer.error) markFailed(span, answer.error);
      if (answer.error && !answer.isRepeat) {
        const facts = { sender: sender.name, type, outcome, message: arrival.id };
        this.context.log.warn(facts, `did not accept an HL7 message: ${answer.error.message}`);
      }
      this.metrics.record(
        { sender: sender.name, type, outcome },
        codes,
        (performance.now() - started) / 1000,
      );
      return closes
        ? 'close'
        : answer.acks.map((ack) => encodeMessage(ack, message?.encoding ?? 'UTF-8'));
    });
  }

  private async settle(arrival: Arrival): Promise<Answer> {
    try {
      return await this.decide(arrival).catch((err) => {
        if (isTransient(err)) throw err;
        this.context.log.error({ err, message: arrival.id }, 'could not apply an HL7 message');
        const error = new Hl7Error(
          ErrorCode.Internal,
          'Gantry could not apply the message; it is in the journal',
        );
        return this.refuse(arrival, { outcome: 'error', error });
      });
    } catch (err) {
      if (!isTransient(err)) this.context.log.error({ err }, 'could not journal an HL7 message');
      const error = new Hl7Error(
        ErrorCode.Internal,
        'The database is unavailable: send the message again',
      );
      return answerTo(arrival, { outcome: 'unavailable', error });
    }
  }

  private async decide(arrival: Arrival): Promise<Answer> {
    const { message, sender } = arrival;
    const refusal = arrival.refusal ?? (await spendBudget(this.context.database, sender));
    if (refusal || !message) return this.refuse(arrival, { outcome: 'rejected', error: refusal });
    const digest = digestOf(message);
    // A repeat is rare, so it is found by its collision with the first, not by a query.
    return despiteCollisions(async () => {
      try {
        return await this.accept(arrival, message, digest).catch((error) => {
          if (!(error instanceof Hl7Error)) throw error;
          return this.refuse(arrival, verdictOf(error), digest);
        });
      } catch (error) {
        const repeat = isCollision(error) && (await this.repeat(arrival, message, digest));
        if (repeat) return repeat;
        throw error;
      }
    });
  }

  private async accept(arrival: Arrival, message: Message, digest: Buffer): Promise<Answer> {
    const reading = new Reading(message, arrival.sender, arrival.site.spec, new Date());
    for (const warning of arrival.warnings ?? []) reading.warn(warning);
    const effects = effectsOf(reading);
    await this.askArchive(reading, effects);
    const answer = answerTo(arrival, { outcome: effects ? 'applied' : 'ignored' });
    await this.context.database.transaction(async (transaction) => {
      const records = await applyIn(transaction, effects);
      const entry = {
        ...entryOf(arrival, answer, digest, records),
        warnings: [...reading.warnings],
      };
      transaction.defer(sql`WITH ${writeChanges(records.changes())} ${insertEntry(entry)}`);
      this.outbound.forward(transaction, arrival.id, reading, patientIdsOf(records));
      transaction.audit(auditOf(arrival.id, message, agentOf(arrival), answer, records));
    });
    return answer;
  }

  private async refuse(arrival: Arrival, verdict: Verdict, digest?: Buffer): Promise<Answer> {
    const answer = answerTo(arrival, verdict);
    await this.context.database.transaction(async (transaction) => {
      transaction.defer(insertEntry(entryOf(arrival, answer, digest)));
      transaction.audit(auditOf(arrival.id, arrival.message, agentOf(arrival), verdict));
    });
    return answer;
  }

  /** The first outcome again, unless that was a fault which a new configuration may have mended. */
  private async repeat(
    arrival: Arrival,
    message: Message,
    digest: Buffer,
  ): Promise<Answer | undefined> {
    const first = await countRepeat(this.context.database, digest);
    if (!first) return undefined;
    const isStale =
      first.verdict.outcome === 'error' && first.configuration !== settingsVersion(arrival.site);
    if (isStale) return answerTo(arrival, await this.replay(first.id, agentOf(arrival)));
    if (first.verdict.outcome === 'applied') {
      const reading = new Reading(message, arrival.sender, arrival.site.spec, new Date());
      await this.context.database.transaction((transaction) =>
        publishAgain(transaction, reading, first.terms),
      );
    }
    return { ...answerTo(arrival, first.verdict), isRepeat: true };
  }
}
