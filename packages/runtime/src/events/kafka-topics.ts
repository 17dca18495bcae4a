import { pause } from '../loop.ts';
import { MAX_EVENT_BYTES } from '../messages/envelope.ts';
import { describeError } from '../telemetry/log.ts';
import {
  type Admin,
  KafkaClient,
  type KafkaSettings,
  KafkaSilenceError,
  OF_BROKER,
  OF_TOPIC,
  renewing,
} from './kafka-client.ts';
import type { Offsets } from './positions.ts';

const DAY_MS = 86_400_000;
const RETENTION_DAYS = 14;
const CLUSTER_DEFAULT = -1;

const OWN_SETTINGS = {
  'max.message.bytes': MAX_EVENT_BYTES * 1.25,
  'retention.ms': RETENTION_DAYS * DAY_MS,
  'retention.bytes': -1,
  'cleanup.policy': 'delete',
};

type Settings = Record<string, string | undefined>;

/** Empty where the user may not read them. */
async function settingsOf(admin: Admin, type: number, name: string): Promise<Settings> {
  const resources = [{ type, name }];
  const answer = await admin
    .describeConfigs({ resources, includeSynonyms: false })
    .catch((error) => {
      if (!/AUTHORIZATION_FAILED$/.test(error.type)) throw error;
    });
  const entries = answer?.resources[0]?.configEntries ?? [];
  return Object.fromEntries(entries.map((entry) => [entry.configName, entry.configValue]));
}

/** A site's topics: making them, and what the brokers say of them. */
export class KafkaTopics {
  private readonly admin;
  /** The `max.message.bytes` of each topic that is known to exist. */
  private readonly limits = new Map<string, number | undefined>();

  constructor(private readonly settings: KafkaSettings) {
    this.admin = renewing(() => KafkaClient.admin(settings));
  }

  limitOf(topic: string): number | undefined {
    return this.limits.get(topic);
  }

  /** After a failure a topic may have been deleted or changed, and one dead connection casts doubt on this one. */
  doubt(error: unknown): void {
    if (error instanceof KafkaSilenceError) this.admin.end(error);
    this.limits.clear();
  }

  async ensure(topics: readonly string[]): Promise<void> {
    const unknown = topics.filter((topic) => !this.limits.has(topic));
    if (unknown.length === 0) return;
    await this.admin.use(async (admin) => {
      await this.create(admin, unknown);
      for (const topic of unknown) {
        const { 'max.message.bytes': limit } = await settingsOf(admin, OF_TOPIC, topic);
        this.limits.set(topic, Number(limit) || undefined);
      }
    });
  }

  offsets(groupId: string, topics: string[]): Promise<Offsets[]> {
    return this.admin.use(async (admin) => {
      const all: Offsets[] = [];
      for (const { topic, partitions } of await admin.fetchOffsets({ groupId, topics })) {
        for (const { partition, low, high } of await admin.fetchTopicOffsets(topic)) {
          const committed = Number(
            partitions.find((one) => one.partition === partition)?.offset ?? -1,
          );
          all.push({ topic, partition, first: Number(low), end: Number(high), committed });
        }
      }
      return all;
    });
  }

  /** Throws if a topic can take no events. Returns what else should be changed. */
  examine(topics: string[]): Promise<string[]> {
    return this.admin.use(async (admin) => {
      await this.create(admin, topics);
      const [broker] = (await admin.describeCluster()).brokers;
      const wanted =
        this.settings.replicationFactor ??
        Number(
          (await settingsOf(admin, OF_BROKER, `${broker?.nodeId}`))['default.replication.factor'],
        );
      const warnings: string[] = [];
      const found = (await admin.fetchTopicMetadata({ topics })).topics;
      for (const { name, partitions } of found.sort((a, b) => (a.name < b.name ? -1 : 1))) {
        const own = await settingsOf(admin, OF_TOPIC, name);
        const least = (list: 'replicas' | 'isr') =>
          Math.min(...partitions.map((one) => one[list].length));
        // Kafka never waits for more replicas than a topic has.
        const needed = Math.min(Number(own['min.insync.replicas'] ?? 1), least('replicas'));
        if (least('isr') < needed)
          throw new Error(`${name} has ${least('isr')} replicas in sync, and needs ${needed}`);
        if (least('replicas') < wanted)
          warnings.push(
            `${name} has ${least('replicas')} of ${wanted} replicas: reassign its partitions`,
          );
        if (own['cleanup.policy']?.includes('compact'))
          warnings.push(
            `${name} is compacted, which drops events: set its cleanup.policy to delete`,
          );
        const retention = Number(own['retention.ms']);
        if (retention >= 0 && retention < DAY_MS)
          warnings.push(`${name} keeps events for less than a day: raise its retention.ms`);
      }
      return warnings;
    });
  }

  close(): Promise<void> {
    return this.admin.close();
  }

  private async create(admin: Admin, topics: readonly string[]): Promise<void> {
    const existing = await admin.listTopics();
    const missing = topics.filter((topic) => !existing.includes(topic));
    if (missing.length === 0) return;
    const { partitions: numPartitions, replicationFactor = CLUSTER_DEFAULT } = this.settings;
    const configEntries = Object.entries(OWN_SETTINGS).map(([name, value]) => ({
      name,
      value: `${value}`,
    }));
    const wanted = missing.map((topic) => ({
      topic,
      numPartitions,
      replicationFactor,
      configEntries,
    }));
    await admin.createTopics({ waitForLeaders: false, topics: wanted }).catch((cause) => {
      // kafkajs keeps the broker's reasons out of its message.
      const reason = describeError(cause.errors?.[0] ?? cause);
      throw new Error(`Kafka did not create the topic ${missing[0]}: ${reason}`, { cause });
    });
    // A new topic is unknown to the broker for a moment.
    for (let attempt = 0; attempt < 50; attempt++) {
      const found = await admin.fetchTopicMetadata({ topics: missing }).catch(() => undefined);
      const partitions = found?.topics.flatMap((topic) => topic.partitions);
      if (partitions?.every((partition) => partition.leader >= 0)) return;
      await pause(100);
    }
  }
}
