import { join } from 'node:path';
import { environment, type HospitalSiteSpec, type SiteConfiguration } from '@gantry/site';
import type { BlobStore } from '../blobs/blob-store.ts';
import { DirectoryStore } from '../blobs/directory-store.ts';
import { reportingOutages } from '../blobs/outages.ts';
import type { Secrets } from '../configuration/secrets.ts';
import type { DatabaseSettings } from '../database/pool.ts';
import type { KafkaSettings } from '../events/kafka-transport.ts';
import { LargeEvents } from '../events/large-events.ts';
import { PostgresTransport } from '../events/postgres-transport.ts';
import type { EventTransport } from '../events/transport.ts';
import type { Logger } from '../telemetry/log.ts';

export async function databaseSettings(
  { database }: HospitalSiteSpec,
  secrets: Secrets,
  givenUrl?: string,
): Promise<DatabaseSettings> {
  const url = givenUrl || (database && (await secrets.readText(database.secretName, database.key)));
  if (!url)
    throw new Error(`there is no database: set spec.database or ${environment.databaseUrl}`);
  if (!URL.canParse(url)) {
    throw new Error('the database URL must look like postgresql://USER:PASSWORD@HOST/DATABASE');
  }
  const ca = database && (await secrets.authority(database));
  return { url, ca, connections: database?.connections ?? 10 };
}

export async function openBlobStore(
  { blobStore }: HospitalSiteSpec,
  secrets: Secrets,
  dataDirectory: string,
): Promise<BlobStore> {
  const s3 = blobStore?.s3;
  return reportingOutages(
    s3 ? await openBucket(s3, secrets) : new DirectoryStore(join(dataDirectory, 'blobs')),
  );
}

type Bucket = NonNullable<NonNullable<HospitalSiteSpec['blobStore']>['s3']>;

async function openBucket(s3: Bucket, secrets: Secrets): Promise<BlobStore> {
  const { S3Store } = await import('../blobs/s3-store.ts');
  const { secretName, webIdentity = {} } = s3;
  const settings = { ...s3, ca: await secrets.authority(s3) };
  if (!secretName) {
    const { webIdentityCredentials } = await import('../blobs/web-identity.ts');
    return new S3Store({ ...settings, credentials: webIdentityCredentials(webIdentity, settings) });
  }
  const credentials = async () => ({
    accessKeyId: await secrets.readText(secretName, 'AWS_ACCESS_KEY_ID'),
    secretAccessKey: await secrets.readText(secretName, 'AWS_SECRET_ACCESS_KEY'),
  });
  await credentials();
  return new S3Store({ ...settings, credentials });
}

export async function openTransport(
  site: SiteConfiguration,
  secrets: Secrets,
  database: DatabaseSettings,
  log: Logger,
): Promise<EventTransport> {
  return (await openKafka(site, secrets, log, database)) ?? PostgresTransport.open(database, log);
}

/** Undefined if the site has none. The database holds events that are too large for their topic. */
export async function openKafka(
  site: SiteConfiguration,
  secrets: Secrets,
  log: Logger,
  database?: DatabaseSettings,
): Promise<EventTransport | undefined> {
  const { kafka } = site.spec;
  const given = process.env[environment.kafkaBrokers];
  const brokers = given ? given.split(',').map((broker) => broker.trim()) : kafka?.brokers;
  if (!brokers) return undefined;

  const settings: KafkaSettings = {
    brokers,
    topicPrefix: kafka?.topicPrefix ?? `gantry.${site.namespace ?? 'default'}.${site.name}`,
    partitions: kafka?.partitions ?? 6,
    replicationFactor: kafka?.replicationFactor,
  };
  if (kafka?.tls) {
    settings.ssl = { ca: await secrets.authority(kafka.tls) };
  }
  if (kafka?.sasl) {
    const { username, secretName, mechanism } = kafka.sasl;
    const user = { username, password: await secrets.readText(secretName, 'password') };
    settings.sasl =
      mechanism === 'SCRAM-SHA-256'
        ? { mechanism: 'scram-sha-256', ...user }
        : { mechanism: 'scram-sha-512', ...user };
  }
  const { KafkaTransport } = await import('../events/kafka-transport.ts');
  return new KafkaTransport(settings, log, database && new LargeEvents(database));
}
