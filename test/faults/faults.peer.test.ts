import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SopClass, Tag, TransferSyntax, writeDataSet } from '@gantry/dicom';
import { connect } from '@gantry/dimse';
import { sql } from '@gantry/runtime';
import { serviceNames } from '@gantry/site';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ctImage, syntheticExam } from '../../cli/src/demo/synthetic.ts';
import { EmbeddedPostgres } from '../../cli/src/postgres/embedded.ts';
import {
  gantry,
  type Replica,
  SeparateServices,
  startKafka,
  startS3,
  startTcpProxy,
  type TcpProxy,
  temporaryDirectory,
  waitFor,
} from '../support/index.ts';
import { seededRandom } from '../support/random.ts';
import { discrepancies } from './ledger.ts';
import { Workload } from './workload.ts';

const ROUNDS = Number(process.env.GANTRY_FAULT_ROUNDS ?? 1);
const RECOVERY = { timeout: 180_000, interval: 500 };
const random = seededRandom();

let postgres: EmbeddedPostgres;
let kafka: Awaited<ReturnType<typeof startKafka>>;
let s3Link: TcpProxy;
let site: SeparateServices;
let workload: Workload;

beforeAll(async () => {
  const s3 = await startS3();
  s3Link = await startTcpProxy(() => [s3.port]);
  [postgres, kafka] = await Promise.all([
    EmbeddedPostgres.start(join(temporaryDirectory(), 'postgres')),
    startKafka(),
  ]);
  const bucket = { ...s3.manifests.spec.blobStore.s3, endpoint: `http://127.0.0.1:${s3Link.port}` };
  site = new SeparateServices({
    databaseUrl: postgres.url,
    replicas: { storescp: 2 },
    spec: {
      kafka: { brokers: [kafka.broker], partitions: 2 },
      blobStore: { s3: bucket },
      audit: { checkpointSeconds: 2 },
    },
    secrets: s3.manifests.secrets,
  });
  await site.start();
  workload = new Workload(site, random);
}, 400_000);

afterAll(async () => {
  await site?.stop();
  s3Link?.stop();
  await postgres?.stop('SIGQUIT');
});

function untilRequestsFail(count: number) {
  const goal = workload.failures + count;
  return waitFor('requests to fail', () => workload.failures >= goal, RECOVERY.timeout);
}

/** Stops a storescp in the middle of one image, of an association that has more to send. */
async function stopDuringTransfer(replica: Replica) {
  const exam = syntheticExam();
  const association = await connect({
    ...{ host: '127.0.0.1', port: replica.ports.storage },
    ...{ callingAeTitle: 'ROLLING', calledAeTitle: 'GANTRY' },
    contexts: [
      {
        abstractSyntax: SopClass.CTImageStorage,
        transferSyntaxes: [TransferSyntax.ExplicitVRLittleEndian],
      },
    ],
  });
  let stopped: ReturnType<SeparateServices['remove']> | undefined;
  async function* interrupted(bytes: Buffer) {
    yield bytes.subarray(0, bytes.length - 1000);
    stopped ??= site.remove(replica, 'SIGTERM');
    const reached = `http://127.0.0.1:${replica.ports.http}/`;
    await waitFor('the drain', () =>
      fetch(reached).then(
        () => false,
        () => true,
      ),
    );
    yield bytes.subarray(-1000);
  }
  for (const slice of [1, 2, 3]) {
    const image = ctImage(exam, slice, 512);
    const { status } = await association.store(association.context(SopClass.CTImageStorage), {
      sopInstanceUid: image.string(Tag.SOPInstanceUID) ?? '',
      data: interrupted(writeDataSet(image)),
    });
    expect(status).toBe(0);
  }
  await association.release();
  return stopped;
}

const faults: Record<string, () => Promise<unknown>> = {
  ...Object.fromEntries(
    serviceNames.map((service) => [
      `kill ${service}`,
      async () => {
        await site.remove(site.of(service)[0], 'SIGKILL');
        await site.add(service);
      },
    ]),
  ),
  async 'crash PostgreSQL'() {
    await postgres.stop('SIGQUIT');
    await untilRequestsFail(3);
    await postgres.start();
  },
  async 'stop Kafka'() {
    await kafka.stop();
    await workload.progress(3);
    await kafka.start();
  },
  async 'fail S3'() {
    s3Link.set('fail');
    await untilRequestsFail(2);
    s3Link.set('pass');
  },
  async 'stall S3'() {
    s3Link.set('stall');
    // The length of the fault, not a wait for anything.
    await sleep(2_000 + random() * 2_000 * ROUNDS);
    s3Link.set('pass');
  },
  async 'roll the replicas'() {
    for (const old of [...site.replicas]) {
      await site.add(old.service);
      const stopped =
        old.service === 'storescp' ? stopDuringTransfer(old) : site.remove(old, 'SIGTERM');
      expect((await stopped)?.code, old.service).toBe(0);
    }
  },
};

test('whatever fails, all that was acknowledged arrives everywhere, once', {
  retry: 0,
  timeout: 600_000 * ROUNDS,
}, async () => {
  workload.start();
  await workload.progress(2);
  for (let round = 0; round < ROUNDS; round++) {
    const order = Object.keys(faults).map((name) => ({ name, rank: random() }));
    for (const { name } of order.sort((a, b) => a.rank - b.rank)) {
      // Just as a request is under way.
      const before = workload.attempts;
      await expect
        .poll(() => workload.attempts, { ...RECOVERY, interval: 1 })
        .toBeGreaterThan(before);
      await sleep(random() * 30);
      await faults[name]().catch((cause) => Promise.reject(new Error(name, { cause })));
      await workload.progress(1);
    }
  }
  await workload.stop();

  for (const entry of workload.ledger) {
    await expect.poll(() => discrepancies(site, entry), RECOVERY).toEqual([]);
  }
  const verified = await gantry(['audit', 'verify'], { env: site.environment() });
  expect(verified.stdout).toMatch(/no faults\.\nLast signed checkpoint/);
  expect(await site.metrics()).not.toMatch(/^gantry_parked_events\S* [1-9]/m);
  expect([...site.replicas].filter(({ process }) => process.child.exitCode !== null)).toEqual([]);
  console.log(
    `${workload.ledger.length} exams; ${workload.failures} requests failed and were repeated`,
  );
});

test('the ledger catches an outbox that drops events', async () => {
  await site.database('storescp').query(
    sql.raw(`
      CREATE FUNCTION drop_event() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
      CREATE TRIGGER broken BEFORE INSERT ON outbox FOR EACH ROW EXECUTE FUNCTION drop_event()`),
  );
  const lost = await workload.playExam();
  const progress = `/archive/v1/studies/${lost.exam.studyInstanceUid}`;
  await waitFor('the announcement', async () => (await site.json(progress)).series[0].announced);
  await site.database('storescp').query(sql`DROP TRIGGER broken ON outbox`);

  // A later exam arrives in full, so the earlier one is not merely late.
  const later = await workload.playExam();
  await expect.poll(() => discrepancies(site, later), RECOVERY).toEqual([]);
  expect(await discrepancies(site, lost)).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/^ImagingStudies: , not/),
      expect.stringMatching(/^audited instances: 0, not/),
    ]),
  );
}, 400_000);
