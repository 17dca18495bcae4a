// The one importer of kafkajs, which is unmaintained; the work-arounds for it are marked.

import kafkajs, { type EachBatchPayload, type KafkaConfig, type Producer } from 'kafkajs';
import { pause, startLoop } from '../loop.ts';
import { topicOf } from '../messages/catalogue.ts';
import { type Envelope, MAX_EVENT_BYTES } from '../messages/envelope.ts';
import type { Logger } from '../telemetry/log.ts';
import { describeError } from '../telemetry/log.ts';
import type { Consumption, Deliver, EventTransport } from './transport.ts';

export interface KafkaSettings extends Pick<KafkaConfig, 'ssl' | 'sasl'> {
  brokers: string[];
  topicPrefix: string;
  partitions: number;
  replicationFactor?: number;
}

const BATCH_EVENTS = 200;

/** A topic for each type of event, and a consumer group for each service. */
export class KafkaTransport implements EventTransport {
  readonly system = 'kafka';
  private readonly kafka: kafkajs.Kafka;
  private readonly knownTopics = new Set<string>();
  private producer?: Producer;
  private sending: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly settings: KafkaSettings,
    private readonly log: Logger,
  ) {
    const { brokers, ssl, sasl } = settings;
    this.kafka = new kafkajs.Kafka({
      brokers,
      ssl,
      sasl,
      clientId: 'gantry',
      connectionTimeout: 10_000,
      requestTimeout: 30_000,
      retry: { retries: 4, initialRetryTime: 200, maxRetryTime: 2_000 },
      // It logs errors that it goes on to recover from. Those that matter reach our loops.
      logLevel: kafkajs.logLevel.NOTHING,
    });
  }

  /** One batch at a time: a failed producer is replaced before the next one uses it. */
  send(envelopes: readonly Envelope[]): Promise<void> {
    const sent = this.sending.then(() => this.produce(envelopes));
    this.sending = sent.catch(() => {});
    return sent;
  }

  consume(group: string, types: readonly string[], deliver: Deliver): Consumption {
    const groupId = `${this.settings.topicPrefix}.${group}`;
    const typeOfTopic = new Map(types.map((type) => [this.topic(type), type]));
    const topics = [...typeOfTopic.keys()];

    const eachBatch = async (turn: EachBatchPayload) => {
      const { topic, messages } = turn.batch;
      for (let start = 0; start < messages.length; start += BATCH_EVENTS) {
        if (!turn.isRunning() || turn.isStale()) return;
        const slice = messages.slice(start, start + BATCH_EVENTS);
        // A slow database must not look like a dead consumer.
        const beating = setInterval(() => turn.heartbeat().catch(() => {}), 1_000);
        await deliver(
          slice.map(({ key, value, headers }) => ({
            type: typeOfTopic.get(topic) ?? topic,
            key: String(key ?? ''),
            payload: value ?? Buffer.alloc(0),
            traceparent: String(headers?.traceparent ?? ''),
            tracestate: String(headers?.tracestate ?? ''),
          })),
        ).finally(() => clearInterval(beating));
        for (const message of slice) turn.resolveOffset(message.offset);
        await turn.heartbeat();
      }
    };

    // kafkajs leaves a consumer stopped after some crashes, so every crash gets a new one from us.
    const runConsumer = async (stopping: AbortSignal) => {
      await this.ensureTopics(topics);
      const consumer = this.kafka.consumer({
        groupId,
        allowAutoTopicCreation: false,
        sessionTimeout: 15_000,
        heartbeatInterval: 1_000,
        maxWaitTimeInMs: 1_000,
        retry: { retries: 4, maxRetryTime: 2_000, restartOnFailure: async () => false },
      });
      const crashed = new AbortController();
      consumer.on(consumer.events.CRASH, ({ payload }) => crashed.abort(payload.error));
      try {
        await consumer.connect();
        await consumer.subscribe({ topics, fromBeginning: true });
        await consumer.run({ eachBatch, eachBatchAutoResolve: false });
        while (!stopping.aborted && !crashed.signal.aborted) await pause(250, stopping);
        crashed.signal.throwIfAborted();
      } catch (error) {
        this.knownTopics.clear();
        throw error;
      } finally {
        await consumer.disconnect().catch(() => {});
      }
    };

    const loop = startLoop('consuming from Kafka', { intervalMs: 0 }, runConsumer, this.log);
    return { lag: () => this.lagOf(groupId, topics), stop: () => loop.stop() };
  }

  async close(): Promise<void> {
    await this.sending;
    await this.producer?.disconnect();
  }

  private topic(type: string): string {
    return `${this.settings.topicPrefix}.${topicOf(type)}`;
  }

  private async produce(envelopes: readonly Envelope[]): Promise<void> {
    const topicMessages = [...new Set(envelopes.map(({ type }) => type))].map((type) => ({
      topic: this.topic(type),
      messages: envelopes
        .filter((envelope) => envelope.type === type)
        .map(({ key, payload, traceparent, tracestate }) => ({
          key: key || null,
          value: payload,
          headers: { type: `gantry.v1.${type}`, traceparent, tracestate },
        })),
    }));
    await this.ensureTopics(topicMessages.map(({ topic }) => topic));
    // Not idempotent: after a failure kafkajs reuses sequence numbers, and the broker would drop
    // new events as repeats. Consumers take repeats in their stride.
    const producer =
      this.producer ??
      this.kafka.producer({
        allowAutoTopicCreation: false,
        createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
      });
    try {
      if (!this.producer) await producer.connect();
      this.producer = producer;
      await producer.sendBatch({ topicMessages, acks: -1 });
    } catch (error) {
      this.producer = undefined;
      this.knownTopics.clear();
      await producer.disconnect().catch(() => {});
      throw error;
    }
  }

  private async ensureTopics(topics: readonly string[]): Promise<void> {
    if (topics.every((topic) => this.knownTopics.has(topic))) return;
    await this.withAdmin(async (admin) => {
      const existing = await admin.listTopics();
      const missing = topics.filter((topic) => !existing.includes(topic));
      if (missing.length === 0) return;
      const { brokers } = await admin.describeCluster();
      await admin
        .createTopics({
          waitForLeaders: false,
          topics: missing.map((topic) => ({
            topic,
            numPartitions: this.settings.partitions,
            replicationFactor: this.settings.replicationFactor ?? Math.min(3, brokers.length),
            configEntries: [{ name: 'max.message.bytes', value: String(MAX_EVENT_BYTES * 1.25) }],
          })),
        })
        .catch((cause) => {
          // kafkajs keeps the broker's reasons out of its message.
          throw new Error(
            `Kafka did not create a topic: ${describeError(cause.errors?.[0] ?? cause)}`,
            { cause },
          );
        });
      // A new topic is unknown to the broker for a moment.
      for (let attempt = 0; attempt < 50; attempt++) {
        const found = await admin.fetchTopicMetadata({ topics: missing }).catch(() => undefined);
        const partitions = found?.topics.flatMap((topic) => topic.partitions);
        if (partitions?.every((partition) => partition.leader >= 0)) return;
        await pause(100);
      }
    });
    for (const topic of topics) this.knownTopics.add(topic);
  }

  private lagOf(groupId: string, topics: string[]): Promise<number> {
    return this.withAdmin(async (admin) => {
      let lag = 0;
      for (const { topic, partitions } of await admin.fetchOffsets({ groupId, topics })) {
        for (const { partition, low, high } of await admin.fetchTopicOffsets(topic)) {
          const committed = partitions.find((entry) => entry.partition === partition)?.offset;
          lag += Number(high) - Math.max(Number(committed ?? -1), Number(low));
        }
      }
      return lag;
    });
  }

  private async withAdmin<Result>(use: (admin: kafkajs.Admin) => Promise<Result>) {
    const admin = this.kafka.admin();
    try {
      await admin.connect();
      return await use(admin);
    } finally {
      await admin.disconnect().catch(() => {});
    }
  }
}
