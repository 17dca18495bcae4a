import { createLogger, setLogLevel } from '@gantry/runtime';
import { beforeAll, describe, expect, test } from 'vitest';
import { S3Store } from '../../packages/runtime/src/blobs/s3-store.ts';
import { KafkaTransport } from '../../packages/runtime/src/events/kafka-transport.ts';
import { blobStoreContract } from '../../packages/runtime/src/testing/blob-store-contract.ts';
import { transportContract } from '../../packages/runtime/src/testing/transport-contract.ts';
import { startKafka, startS3 } from '../support/index.ts';

describe('S3', () => {
  let store: S3Store;
  beforeAll(async () => {
    const { endpoint, bucket, stop } = await startS3();
    const credentials = async () => ({ accessKeyId: 'test', secretAccessKey: 'test' });
    store = new S3Store({ endpoint, bucket, prefix: 'site/', region: 'us-east-1', credentials });
    return stop;
  });
  blobStoreContract(() => store);
});

describe('Kafka over TLS and SCRAM', () => {
  let open: (password?: string, more?: object) => KafkaTransport;
  let transport: KafkaTransport;
  beforeAll(async () => {
    const kafka = await startKafka();
    const { broker, ca, username } = kafka.secure;
    setLogLevel('error');
    open = (password = kafka.secure.password, more = {}) => {
      const sasl = { mechanism: 'scram-sha-512', username, password } as const;
      const settings = { brokers: [broker], ssl: { ca }, sasl, topicPrefix: 'test', partitions: 2 };
      return new KafkaTransport({ ...settings, ...more }, createLogger());
    };
    transport = open();
    return () => transport.close().then(() => kafka.stop());
  }, 300_000);

  transportContract(() => transport);

  const event = { type: 'A', key: '', payload: Buffer.from('x'), traceparent: '', tracestate: '' };

  test('a wrong password fails the send, and says so', async () => {
    await expect(open('wrong').send([event])).rejects.toThrow(/authentication failed/i);
  });

  test('asks for the replicationFactor of a new topic, which one broker can give only once', async () => {
    const [once, twice] = [1, 2].map((replicationFactor) =>
      open(undefined, { replicationFactor, topicPrefix: `factor${replicationFactor}` }),
    );
    await once.send([event]);
    await expect(twice.send([event])).rejects.toThrow(/replication/i);
    await Promise.all([once.close(), twice.close()]);
  });
});
