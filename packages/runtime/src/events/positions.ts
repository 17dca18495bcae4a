import type { Database } from '../database/database.ts';
import type { Migration } from '../database/migrations.ts';
import { sql } from '../database/sql.ts';
import type { Logger } from '../telemetry/log.ts';

export const positionsMigration: Migration = {
  name: 'runtime/event-positions',
  sql: `
    CREATE TABLE event_positions (
      topic text,
      partition integer,
      next bigint NOT NULL,
      moved_at timestamptz NOT NULL DEFAULT now(),
      -- Since the owners last published their state again.
      lost bigint NOT NULL DEFAULT 0,
      PRIMARY KEY (topic, partition)
    )`,
};

export interface Partition {
  topic: string;
  partition: number;
}

export interface Offsets extends Partition {
  /** Of the oldest event that is kept, and of the next that will be written. */
  first: number;
  end: number;
  /** Negative if Kafka has none for the group. */
  committed: number;
}

export const nameOf = ({ topic, partition }: Partition) => `${topic} ${partition}`;

/**
 * How far a service has read each partition, to notice events that Kafka dropped before it did.
 * Kafka's own record will not do: it expires too, and starts over without a word.
 */
export class Positions {
  constructor(
    private readonly database: Database,
    private readonly log: Logger,
  ) {}

  async advance({ topic, partition }: Partition, next: number): Promise<void> {
    await this.database.query(sql`
      UPDATE event_positions SET next = ${next}, moved_at = now()
      WHERE topic = ${topic} AND partition = ${partition} AND next < ${next}
      RETURNING set_config('synchronous_commit', 'off', true)`);
  }

  /** Reads its own record first, and writes only where that has not moved since. */
  async compareWith(read: () => Promise<Offsets[]>): Promise<void> {
    const rows = await this.database.query<Partition & { next: number; movedAt: Date }>(sql`
      SELECT topic, partition, next, moved_at AS "movedAt" FROM event_positions`);
    const saved = new Map(rows.map((row) => [nameOf(row), row]));
    for (const offsets of await read()) {
      const { topic, partition, first, end, committed } = offsets;
      const own = saved.get(nameOf(offsets));
      const reached = own?.next ?? (committed < 0 ? first : committed);
      // A partition that has begun anew has lost at least its place; how much more cannot be told.
      const lost = reached > end ? 1 : Math.max(0, first - reached);
      const next = Math.max(first, ...[reached, committed].filter((offset) => offset <= end));
      if (next === own?.next) continue;
      const written = await this.database.query(sql`
        INSERT INTO event_positions AS old (topic, partition, next, lost)
        VALUES (${topic}, ${partition}, ${next}, ${lost})
        ON CONFLICT (topic, partition) DO UPDATE
        SET next = excluded.next, lost = old.lost + excluded.lost, moved_at = now()
        WHERE old.next = ${own?.next ?? -1} RETURNING 1`);
      if (lost > 0 && written.length > 0) this.report(offsets, lost, own?.movedAt);
    }
  }

  async noteLost(from: Partition): Promise<void> {
    await this.database.query(sql`
      UPDATE event_positions SET lost = lost + 1
      WHERE topic = ${from.topic} AND partition = ${from.partition}`);
    this.report(from, 1);
  }

  lostByTopic(): Promise<{ topic: string; lost: number }[]> {
    return this.database.query(sql`
      SELECT topic, sum(lost)::bigint AS lost FROM event_positions GROUP BY topic`);
  }

  async forgetLost(): Promise<void> {
    await this.database.query(sql`UPDATE event_positions SET lost = 0 WHERE lost > 0`);
  }

  private report({ topic, partition }: Partition, events: number, lastReadAt?: Date): void {
    const message = 'events are gone from Kafka that were not applied: run gantry republish';
    this.log.error({ topic, partition, events, lastReadAt }, message);
  }
}

/** The age of the oldest waiting event, from when each partition's end was first seen to be beyond it. */
export class Backlog {
  private sightings: (Offsets & { at: number })[] = [];

  update(all: readonly Offsets[]): { events: number; seconds: number } {
    const at = Date.now();
    const reached = new Map(all.map((one) => [nameOf(one), Math.max(one.committed, one.first)]));
    const waiting = (one: Offsets) => Math.max(0, one.end - (reached.get(nameOf(one)) ?? one.end));
    const seen = new Map(this.sightings.map((one) => [nameOf(one), one.end]));
    const news = all
      .filter((one) => one.end !== seen.get(nameOf(one)))
      .map((one) => ({ ...one, at }));
    this.sightings = [...this.sightings, ...news].filter((one) => waiting(one) > 0);
    return {
      events: all.reduce((sum, one) => sum + waiting(one), 0),
      seconds: (at - (this.sightings[0]?.at ?? at)) / 1000,
    };
  }
}
