import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { createLogger, setLogLevel, sql } from '@gantry/runtime';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { KafkaClient } from '../../packages/runtime/src/events/kafka-client.ts';
import { KafkaTransport } from '../../packages/runtime/src/events/kafka-transport.ts';
import { message, pid, segment } from '../../services/hl7-gateway/src/testing/messages.ts';
import {
  freePort,
  gantry,
  startKafka,
  startSite,
  temporaryDirectory,
  waitFor,
  writeManifests,
} from '../support/index.ts';
import {
  command,
  gauge,
  onInsert,
  placeOrder,
  reachesWorklist,
  servicesAgree,
  stepsOf,
  tell,
} from './support.ts';

vi.setConfig({ testTimeout: 180_000 });
const patiently = { timeout: 90_000, interval: 500 };
const DISK_FULL = "RAISE 'no space' USING ERRCODE = '53100'";

let kafka: Awaited<ReturnType<typeof startKafka>>;
beforeAll(async () => {
  setLogLevel('error');
  kafka = await startKafka({ settings: 'default.replication.factor=3' });
}, 300_000);
afterAll(() => kafka.stop());

const settingsOf = (topicPrefix: string) => ({
  brokers: [kafka.broker],
  topicPrefix,
  partitions: 1,
  replicationFactor: 1,
});

async function administer(work) {
  const client = KafkaClient.admin(settingsOf(''));
  return client.use(work).finally(() => client.close());
}

/** As a hospital's Kafka team would: with the broker's defaults, but for these. */
function createTopic(topic: string, settings = {}) {
  const configEntries = Object.entries(settings).map(([name, value]) => ({ name, value }));
  const topics = [{ topic, numPartitions: 1, replicationFactor: 1, configEntries }];
  return administer((admin) => admin.createTopics({ topics, waitForLeaders: false }));
}

async function siteOn(topicPrefix: string) {
  const site = await startSite({ spec: { kafka: settingsOf(topicPrefix) } });
  onTestFinished(() => site.stop());
  return site;
}

async function check(spec: object) {
  const data = temporaryDirectory();
  await writeManifests(data, { spec });
  return gantry(['check', '--site', join(data, 'site.yaml'), '--data', data]);
}

test.each(['gzip', 'lz4', 'snappy', 'zstd'])(
  'events are read from a topic that the broker compresses with %s (O8)',
  async (codec) => {
    await createTopic(`${codec}.alpha`, { 'compression.type': codec });
    const transport = new KafkaTransport(settingsOf(codec), createLogger());
    const payloads = [
      'x',
      'text '.repeat(60_000),
      randomBytes(200_000),
      randomBytes(90_000).toString('hex'),
    ].map((one) => Buffer.from(one));
    await transport.send(
      payloads.map((payload) => ({
        type: 'Alpha',
        key: 'k',
        payload,
        traceparent: '',
        tracestate: '',
      })),
    );
    const received = [];
    const consumption = transport.consume(
      'group',
      ['Alpha'],
      async (batch) => void received.push(...batch),
    );
    onTestFinished(() => consumption.stop().then(() => transport.close()));
    await expect.poll(() => received.length, patiently).toBe(payloads.length);
    expect(received.map(({ payload }, at) => payload.equals(payloads[at]))).toEqual([
      true,
      true,
      true,
      true,
    ]);
  },
);

test("large events pass a topic with the broker's limit, and hold up no order (O6)", async () => {
  await createTopic('large.feed-resource-changed');
  const site = await siteOn('large');
  // The small ones fit the topic one by one, and not together.
  const documents = [1.5e6, 1.5e6, 1.5e6, 3e5, 3e5, 3e5, 3e5].map((bytes) =>
    randomBytes(bytes).toString('base64'),
  );
  const resume = await onInsert(site, 'fhir-api', 'resources', DISK_FULL);
  await site.database('hl7-gateway').transaction(async (holding) => {
    for (const [index, document] of documents.entries()) {
      const request = segment('OBR', { 2: `R${index}`, 4: 'CTHEAD^CT head^L', 25: 'F' });
      await tell(
        site,
        message('ORU^R01', [
          pid(),
          request,
          `OBX|1|ED|PDF||^application^pdf^Base64^${document}||||||F`,
        ]),
      );
      await holding.query(sql`SELECT FROM outbox FOR UPDATE SKIP LOCKED`);
    }
  });
  await reachesWorklist(site, await placeOrder(site));
  await resume();
  await servicesAgree(site);
  const held = await site
    .database('fhir-api')
    .query(sql`SELECT content FROM resources WHERE length(content) > 100000`);
  expect(
    documents.filter((document) => !held.some(({ content }) => content.includes(document))),
  ).toHaveLength(0);
  expect(site.logs()).toMatch(
    /"topic":"large.feed-resource-changed","limit":1048588.*travels by reference/,
  );
  expect(site.logs()).not.toContain('relaying events failed');
});

test('a stuck consumer shows by age; what retention takes meanwhile is noticed, and republish heals it (O7, O9)', async () => {
  const site = await siteOn('lossy');
  const ofWorklist = (name: string) => gauge(site, `${name}.*service="mwl-scp"`);
  await expect.poll(() => ofWorklist('gantry_lost_events'), patiently).toBe(0);
  const resume = await onInsert(site, 'mwl-scp', 'orders', DISK_FULL);
  const lost = [await placeOrder(site), await placeOrder(site)];
  await expect.poll(() => ofWorklist('gantry_consumer_lag_seconds'), patiently).toBeGreaterThan(2);
  await site.kill('SIGTERM');
  const topic = 'lossy.order-changed';
  // The start of the log moves to its end, as it does when the retention is over.
  await administer(async (admin) =>
    admin.deleteTopicRecords({ topic, partitions: await admin.fetchTopicOffsets(topic) }),
  );
  await resume();
  await site.start();

  await reachesWorklist(site, await placeOrder(site));
  expect([await ofWorklist('gantry_lost_events'), await stepsOf(site, lost[0])]).toEqual([2, []]);
  expect(site.logs()).toMatch(
    /"topic":"lossy.order-changed","partition":0,"events":2.*run gantry republish/,
  );
  expect(
    (await command(site, 'reconcile')).stdout.match(/^order \S+: mwl-scp lacks it$/gm),
  ).toHaveLength(2);

  expect((await command(site, 'republish')).code).toBe(0);
  for (const exam of lost) await reachesWorklist(site, exam);
  await servicesAgree(site);
  expect([
    await gauge(site, 'gantry_lost_events'),
    await gauge(site, 'gantry_parked_events'),
  ]).toEqual([0, 0]);
  const { resources } = await administer((admin) =>
    admin.describeConfigs({ resources: [{ type: 2, name: topic, configNames: ['retention.ms'] }] }),
  );
  expect(resources[0].configEntries[0].configValue).toBe(`${14 * 86_400_000}`);
});

test('orders that were in Kafka at the time of a backup arrive when they are sent again or replayed (O3)', async () => {
  const site = await siteOn('before');
  const resume = await onInsert(site, 'mwl-scp', 'orders', DISK_FULL);
  const [repeated, renumbered, replayed, cancelled] = await Promise.all(
    [1, 2, 3, 4].map(() => placeOrder(site)),
  );
  const withNewId = (text: string) => text.replace(/(?<=ORM_O01\|)/, 'N');
  await tell(
    site,
    withNewId(cancelled.message).replace('ORC|NW', 'ORC|CA').replace('|SC|', '|CA|'),
  );
  await waitFor(
    'the outbox to empty',
    async () => (await site.database('hl7-gateway').query(sql`SELECT FROM outbox`)).length === 0,
  );
  await site.kill('SIGTERM');
  await resume();
  await writeManifests(site.data, { spec: { kafka: settingsOf('after') } });
  await site.start();

  await tell(site, repeated.message);
  await tell(site, withNewId(renumbered.message));
  await tell(site, cancelled.message);
  for (const { accessionNumber } of [replayed, cancelled]) {
    const { messages } = await site.json(`/messaging/v1/messages?accession=${accessionNumber}`);
    await site.json(`/messaging/v1/messages/${messages.at(-1).id}/replay`, { method: 'POST' });
  }
  for (const exam of [repeated, renumbered, replayed])
    expect(await reachesWorklist(site, exam)).toMatchObject({ status: 'SCHEDULED' });
  await servicesAgree(site);
  expect(await stepsOf(site, cancelled)).toMatchObject([{ status: 'CANCELED' }]);
});

test("a new topic gets the cluster's default of replicas, and one with fewer is reported (O17)", async () => {
  const { replicationFactor: _, ...fresh } = settingsOf('fresh');
  const refused = await check({ kafka: fresh });
  expect([refused.code, refused.stdout]).toEqual([
    1,
    expect.stringMatching(/kafka +FAILED: .*did not create.*Start the brokers that are down/),
  ]);

  expect((await check({ kafka: settingsOf('fresh') })).stdout).not.toContain('warning');
  const { code, stdout } = await check({ kafka: fresh });
  expect([code, stdout]).toEqual([
    0,
    expect.stringContaining('warning: fresh.order-changed has 1 of 3 replicas'),
  ]);
});

test('gantry check names a topic that would lose events, and a broker that is not there', async () => {
  await createTopic('odd.order-changed', { 'cleanup.policy': 'compact', 'retention.ms': '60000' });
  const { stdout } = await check({ kafka: settingsOf('odd') });
  expect(stdout).toMatch(
    /odd.order-changed is compacted.*\n.*odd.order-changed keeps events for less than a day/,
  );
  const absent = await check({ kafka: { brokers: [`127.0.0.1:${await freePort()}`] } });
  expect([absent.code, absent.stdout]).toEqual([
    1,
    expect.stringMatching(/kafka +FAILED: .*ECONNREFUSED.*Check that the brokers run/),
  ]);
});
