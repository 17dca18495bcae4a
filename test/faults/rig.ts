import { serviceNames } from '@gantry/site';
import {
  SeparateServices,
  startKafka,
  startS3,
  startTcpProxy,
  writeManifests,
} from '../support/index.ts';
import { seededRandom } from '../support/random.ts';
import { PostgresService } from './postgres.ts';
import { Workload } from './workload.ts';

export type Rig = Awaited<ReturnType<typeof startRig>>;

/** A site of separate processes, which reaches PostgreSQL, Kafka and S3 each through a proxy. */
export async function startRig() {
  const random = seededRandom();
  const postgres = new PostgresService();
  const [s3, kafka] = await Promise.all([
    startS3(),
    startKafka({ proxied: true }),
    postgres.start(),
  ]);
  const s3Link = await startTcpProxy(() => [s3.port]);
  const bucket = { ...s3.manifests.spec.blobStore.s3, endpoint: `http://127.0.0.1:${s3Link.port}` };
  let generation = 0;
  const manifests = () => ({
    spec: {
      kafka: { brokers: [kafka.broker], partitions: 2, topicPrefix: `site${generation}` },
      blobStore: { s3: bucket },
      audit: { checkpointSeconds: 2 },
      storage: { seriesStoredDelaySeconds: 1 },
    },
    secrets: s3.manifests.secrets,
  });
  const site = new SeparateServices({
    databaseUrl: postgres.url,
    replicas: { storescp: 2 },
    ...manifests(),
  });
  await site.start();
  return {
    ...{ random, postgres, kafka, s3Link, site },
    workload: new Workload(site, random),
    async startOnNewTopics() {
      generation++;
      await writeManifests(site.data, manifests());
      await Promise.all([...serviceNames, 'storescp'].map((service) => site.add(service)));
    },
    async stop() {
      await site.stop();
      for (const link of [s3Link, kafka.link]) link.stop();
      await postgres.stop();
    },
  };
}
