import { codecs, topicOf } from '../messages/catalogue.ts';
import type { Envelope } from '../messages/envelope.ts';
import type { Logger } from '../telemetry/log.ts';
import { KafkaClient, type KafkaSettings, type Message, renewing } from './kafka-client.ts';
import { KafkaConsumer } from './kafka-consumer.ts';
import { KafkaTopics } from './kafka-topics.ts';
import type { LargeEvents } from './large-events.ts';
import type { Positions } from './positions.ts';
import type { Consumption, Deliver, EventTransport } from './transport.ts';

export type { KafkaSettings };

/** More than a record's framing and the names of its headers take. */
const OVERHEAD_BYTES = 256;
/** Of a topic's limit. A broker's compression can make a batch larger. */
const USABLE = 0.9;

const sizeOf = ({ key, payload, traceparent, tracestate }: Envelope) =>
  OVERHEAD_BYTES + payload.length + key.length + traceparent.length + tracestate.length;

/** A topic for each type of event, and a consumer group for each service. */
export class KafkaTransport implements EventTransport {
  readonly system = 'kafka';
  private readonly topics: KafkaTopics;
  private readonly producer;
  private sending: Promise<unknown> = Promise.resolve();
  private sendFault: unknown;
  /** For a topic whose settings cannot be read: Kafka's default, and half as much after each refusal. */
  private assumedLimit = 2 ** 20;

  constructor(
    private readonly settings: KafkaSettings,
    private readonly log: Logger,
    private readonly largeEvents?: LargeEvents,
  ) {
    this.topics = new KafkaTopics(settings);
    this.producer = renewing(() => KafkaClient.producer(settings));
  }

  /** One batch at a time: a failed producer is replaced before the next one uses it. */
  send(envelopes: readonly Envelope[]): Promise<void> {
    const sent = this.sending.then(() => this.produce(envelopes));
    this.sending = sent.catch(() => {});
    return sent;
  }

  consume(
    group: string,
    types: readonly string[],
    deliver: Deliver,
    positions?: Positions,
  ): Consumption {
    const { settings, topics, largeEvents, log } = this;
    return new KafkaConsumer({
      ...{ settings, topics, largeEvents, log, deliver, positions },
      groupId: `${settings.topicPrefix}.${group}`,
      typeOfTopic: new Map(types.map((type) => [this.topic(type), type])),
    });
  }

  async check(): Promise<string[]> {
    const warnings = await this.topics.examine(Object.keys(codecs).map((type) => this.topic(type)));
    if (this.sendFault) throw this.sendFault;
    return warnings;
  }

  async close(): Promise<void> {
    await this.sending;
    await Promise.all([this.producer.close(), this.topics.close(), this.largeEvents?.close()]);
  }

  private topic(type: string): string {
    return `${this.settings.topicPrefix}.${topicOf(type)}`;
  }

  private async produce(envelopes: readonly Envelope[]): Promise<void> {
    try {
      await this.topics.ensure([...new Set(envelopes.map(({ type }) => this.topic(type)))]);
      for await (const topicMessages of this.requestsFor(envelopes))
        await this.producer.use((producer) => producer.sendBatch({ topicMessages, acks: -1 }));
      this.sendFault = undefined;
    } catch (error) {
      if (Object(error).type === 'MESSAGE_TOO_LARGE') this.assumedLimit /= 2;
      this.topics.doubt(error);
      this.sendFault = error;
      throw error;
    }
  }

  /** In order, and with no more for a topic than it takes at once. */
  private async *requestsFor(envelopes: readonly Envelope[]) {
    const request = new Map<string, { topic: string; messages: Message[]; bytes: number }>();
    for (const envelope of envelopes) {
      const topic = this.topic(envelope.type);
      const limit = this.topics.limitOf(topic) ?? this.assumedLimit;
      const fits = sizeOf(envelope) <= limit * USABLE;
      const bytes = sizeOf(envelope) - (fits ? 0 : envelope.payload.length);
      const reference = fits ? undefined : await this.setAside(envelope, topic, limit);
      if (request.has(topic) && (request.get(topic)?.bytes ?? 0) + bytes > limit * USABLE) {
        yield [...request.values()];
        request.clear();
      }
      const part = request.get(topic) ?? { topic, messages: [], bytes: 0 };
      const { type, key, payload, traceparent, tracestate } = envelope;
      const headers = {
        type: `gantry.v1.${type}`,
        traceparent,
        tracestate,
        ...(reference && { reference }),
      };
      part.messages.push({ key: key || null, value: reference ? '' : payload, headers });
      request.set(topic, { ...part, bytes: part.bytes + bytes });
    }
    yield [...request.values()];
  }

  private async setAside({ payload }: Envelope, topic: string, limit: number) {
    const facts = { topic, limit, bytes: payload.length };
    this.log.info(
      facts,
      "an event is over its topic's max.message.bytes, and travels by reference",
    );
    return this.largeEvents?.put(payload);
  }
}
