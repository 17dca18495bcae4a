import { backoffMs, pause, startLoop } from '../loop.ts';
import type { Envelope } from '../messages/envelope.ts';
import type { Logger } from '../telemetry/log.ts';
import {
  type EachBatchPayload,
  KafkaClient,
  type KafkaMessage,
  type KafkaSettings,
} from './kafka-client.ts';
import type { KafkaTopics } from './kafka-topics.ts';
import type { LargeEvents } from './large-events.ts';
import { Backlog, nameOf, type Partition, type Positions } from './positions.ts';
import type { Consumption, Deliver } from './transport.ts';

const BATCH_EVENTS = 200;
const WATCH_MS = 15_000;

export interface ConsumerParts {
  settings: KafkaSettings;
  topics: KafkaTopics;
  groupId: string;
  typeOfTopic: ReadonlyMap<string, string>;
  deliver: Deliver;
  positions: Positions | undefined;
  largeEvents: LargeEvents | undefined;
  log: Logger;
}

/** One member of a service's consumer group. */
export class KafkaConsumer implements Consumption {
  private readonly backlog = new Backlog();
  /** The offset that should come next in each partition that this member has read. */
  private readonly expected = new Map<string, number>();
  private readonly names: string[];
  private readonly loops;
  private measuring: Promise<ReturnType<Backlog['update']>> | undefined;

  constructor(private readonly parts: ConsumerParts) {
    this.names = [...parts.typeOfTopic.keys()];
    this.loops = [
      startLoop('consuming from Kafka', { intervalMs: 0 }, (stop) => this.run(stop), parts.log),
      startLoop(
        "watching Kafka's offsets",
        { intervalMs: WATCH_MS },
        () => this.watch(),
        parts.log,
      ),
    ];
  }

  lag = async () => (await this.measure()).events;
  lagSeconds = async () => (await this.measure()).seconds;

  stop = async () => {
    const [consuming, watching] = this.loops;
    // A look at the offsets may hang for as long as a broker is silent, and nothing depends on it.
    void watching?.stop();
    await consuming?.stop();
  };

  private async offsets() {
    const { topics, groupId } = this.parts;
    await topics.ensure(this.names);
    return topics.offsets(groupId, this.names);
  }

  /** The two gauges are read together, and share one look. */
  private measure() {
    this.measuring ??= this.offsets()
      .then((offsets) => this.backlog.update(offsets))
      .finally(() => (this.measuring = undefined));
    return this.measuring;
  }

  private async watch(): Promise<void> {
    const look = async () => {
      const offsets = await this.offsets();
      this.backlog.update(offsets);
      return offsets;
    };
    await (this.parts.positions?.compareWith(look) ?? look());
  }

  private async run(stopping: AbortSignal): Promise<void> {
    const { settings, groupId, topics } = this.parts;
    const client = KafkaClient.consumer(settings, groupId);
    const isOver = () => stopping.aborted || client.hasEnded;
    try {
      await topics.ensure(this.names);
      await client.use(async (consumer) => {
        await consumer.subscribe({ topics: this.names, fromBeginning: true });
        await consumer.run({
          eachBatch: (turn) => this.take(turn, isOver),
          eachBatchAutoResolve: false,
        });
        while (!isOver()) await pause(1_000, stopping);
      });
    } catch (error) {
      topics.doubt(error);
      throw error;
    } finally {
      await client.close();
    }
  }

  private async take(turn: EachBatchPayload, isOver: () => boolean): Promise<void> {
    const { batch } = turn;
    const hasLostTurn = () => isOver() || !turn.isRunning() || turn.isStale();
    for (let start = 0; start < batch.messages.length; start += BATCH_EVENTS) {
      const slice = batch.messages.slice(start, start + BATCH_EVENTS);
      // A slow database must not look like a dead consumer.
      let interruption: unknown;
      const beat = () => turn.heartbeat().catch((error) => (interruption = error));
      const beating = setInterval(beat, 1_000);
      try {
        // An outage is waited out here, as each failure that reached kafkajs would rebalance the group.
        for (let failures = 0; !hasLostTurn(); failures++) {
          const err = await this.apply(batch, slice).catch((error: unknown) => error);
          if (err === undefined) break;
          if (interruption) throw interruption;
          if (failures % 20 === 0)
            this.parts.log.warn({ err, topic: batch.topic }, 'events wait for an outage to end');
          await pause(backoffMs(failures, { limitMs: 3_000 }));
        }
      } finally {
        clearInterval(beating);
      }
      if (hasLostTurn()) return;
      for (const message of slice) turn.resolveOffset(message.offset);
      await turn.heartbeat();
    }
  }

  private async apply(from: Partition, messages: KafkaMessage[]): Promise<void> {
    const { positions, deliver } = this.parts;
    if (this.expected.get(nameOf(from)) !== Number(messages[0]?.offset))
      await positions?.compareWith(() => this.offsets());
    let envelopes: Envelope[] = [];
    for (const message of messages) {
      const envelope = await this.envelopeOf(from, message);
      if (envelope) envelopes.push(envelope);
      if (!message.headers?.reference) continue;
      // Large events go one at a time, or a batch might not fit in memory.
      await deliver(envelopes);
      envelopes = [];
    }
    if (envelopes.length > 0) await deliver(envelopes);
    const next = Number(messages.at(-1)?.offset) + 1;
    await positions?.advance(from, next);
    this.expected.set(nameOf(from), next);
  }

  private async envelopeOf(from: Partition, { key, value, headers }: KafkaMessage) {
    const { largeEvents, positions, typeOfTopic } = this.parts;
    const payload = headers?.reference
      ? await largeEvents?.get(String(headers.reference))
      : (value ?? Buffer.alloc(0));
    if (!payload) return positions?.noteLost(from);
    return {
      type: typeOfTopic.get(from.topic) ?? from.topic,
      key: String(key ?? ''),
      payload,
      traceparent: String(headers?.traceparent ?? ''),
      tracestate: String(headers?.tracestate ?? ''),
    };
  }
}
