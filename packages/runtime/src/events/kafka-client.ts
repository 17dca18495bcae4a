// The one importer of kafkajs, which is unmaintained.

import { setMaxListeners } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import kafkajs, { type ISocketFactory, type KafkaConfig } from 'kafkajs';
import { pause } from '../loop.ts';
import { decompressors } from './kafka-codecs.ts';

export type { Admin, EachBatchPayload, KafkaMessage, Message, Producer } from 'kafkajs';

Object.assign(kafkajs.CompressionCodecs, decompressors);

export const { TOPIC: OF_TOPIC, BROKER: OF_BROKER } = kafkajs.ConfigResourceTypes;

export interface KafkaSettings extends Pick<KafkaConfig, 'ssl' | 'sasl'> {
  brokers: string[];
  topicPrefix: string;
  partitions: number;
  replicationFactor?: number;
}

/** Longer than a session, as joining a group waits for that of a lost member to end. */
const REQUEST_MS = 20_000;
const SESSION_MS = 15_000;
const GOODBYE_MS = 3_000;

interface Role {
  connect(): Promise<void>;
  disconnect(): Promise<void>;
}

/**
 * One producer, consumer or administrator with its sockets. After a timeout kafkajs would try the
 * same dead socket again, so here the first one ends the client, and its user makes a new one.
 */
export class KafkaClient<Own extends Role> {
  private readonly own: Own;
  private readonly failure = new AbortController();
  private readonly sockets = new Set<Socket>();
  private connected?: Promise<void>;

  static admin(settings: KafkaSettings) {
    return new KafkaClient(settings, (kafka, fail) => {
      const admin = kafka.admin({ retry: { retries: 2, initialRetryTime: 200 } });
      admin.on(admin.events.REQUEST_TIMEOUT, ({ payload }) => fail(silenceOf(payload)));
      return admin;
    });
  }

  /** Not idempotent: after a failure kafkajs reuses sequence numbers, and the broker would drop new events. */
  static producer(settings: KafkaSettings) {
    return new KafkaClient(settings, (kafka, fail) => {
      const createPartitioner = kafkajs.Partitioners.DefaultPartitioner;
      const producer = kafka.producer({ allowAutoTopicCreation: false, createPartitioner });
      producer.on(producer.events.REQUEST_TIMEOUT, ({ payload }) => fail(silenceOf(payload)));
      return producer;
    });
  }

  /** kafkajs leaves a consumer stopped after some crashes, so every crash ends the client. */
  static consumer(settings: KafkaSettings, groupId: string) {
    return new KafkaClient(settings, (kafka, fail) => {
      const consumer = kafka.consumer({
        groupId,
        allowAutoTopicCreation: false,
        sessionTimeout: SESSION_MS,
        heartbeatInterval: 1_000,
        maxWaitTimeInMs: 1_000,
        retry: { retries: 4, maxRetryTime: 2_000, restartOnFailure: async () => false },
      });
      consumer.on(consumer.events.REQUEST_TIMEOUT, ({ payload }) => fail(silenceOf(payload)));
      consumer.on(consumer.events.CRASH, ({ payload }) => fail(payload.error));
      return consumer;
    });
  }

  private constructor(
    { brokers, ssl, sasl }: KafkaSettings,
    make: (kafka: kafkajs.Kafka, fail: (error: Error) => void) => Own,
  ) {
    const kafka = new kafkajs.Kafka({
      ...{ brokers, ssl, sasl },
      clientId: 'gantry',
      connectionTimeout: 10_000,
      requestTimeout: REQUEST_MS,
      retry: { retries: 4, initialRetryTime: 200, maxRetryTime: 2_000 },
      socketFactory: this.openSocket,
      // It logs errors that it goes on to recover from. Those that matter reach our loops.
      logLevel: kafkajs.logLevel.NOTHING,
    });
    setMaxListeners(0, this.failure.signal);
    this.own = make(kafka, (error) => this.end(error));
  }

  get hasEnded(): boolean {
    return this.failure.signal.aborted;
  }

  /** Connects if need be. Any failure ends the client. */
  async use<Result>(work: (own: Own) => Promise<Result>): Promise<Result> {
    const { signal } = this.failure;
    signal.throwIfAborted();
    let onEnd = () => {};
    const ended = new Promise<never>((_, reject) => {
      onEnd = () => reject(signal.reason);
    });
    signal.addEventListener('abort', onEnd);
    this.connected ??= this.own.connect();
    try {
      return await Promise.race([ended, this.connected.then(() => work(this.own))]);
    } catch (error) {
      this.end(error);
      throw error;
    } finally {
      signal.removeEventListener('abort', onEnd);
    }
  }

  /** A consumer leaves its group, if the broker answers soon. */
  async close(): Promise<void> {
    const done = new AbortController();
    const goodbye = this.hasEnded || this.own.disconnect().catch(() => {});
    await Promise.race([goodbye, pause(GOODBYE_MS, done.signal)]);
    done.abort();
    this.end(new Error('the connection to Kafka was closed'));
  }

  end(error: unknown): void {
    if (this.hasEnded) return;
    this.failure.abort(error);
    for (const socket of this.sockets) socket.destroy(new Error('given up'));
    this.own.disconnect().catch(() => {});
  }

  private readonly openSocket: ISocketFactory = ({ host, port, ssl, onConnect }) => {
    this.failure.signal.throwIfAborted();
    const servername = isIP(host) ? undefined : host;
    const socket = ssl
      ? connectTls({ host, port, servername, ...ssl }, onConnect)
      : connect({ host, port }, onConnect);
    this.sockets.add(socket.setKeepAlive(true, 30_000));
    return socket.once('close', () => this.sockets.delete(socket));
  };
}

export class KafkaSilenceError extends Error {
  override name = 'KafkaSilenceError';
}

const silenceOf = ({ broker }: { broker: string }) =>
  new KafkaSilenceError(`the broker ${broker} did not answer within ${REQUEST_MS / 1000} s`);

/** A client that is kept between uses, and replaced once it has ended. */
export function renewing<Own extends Role>(open: () => KafkaClient<Own>) {
  let client: KafkaClient<Own> | undefined;
  return {
    use<Result>(work: (own: Own) => Promise<Result>): Promise<Result> {
      if (!client || client.hasEnded) client = open();
      return client.use(work);
    },
    end: (error: unknown) => client?.end(error),
    close: async () => client?.close(),
  };
}
