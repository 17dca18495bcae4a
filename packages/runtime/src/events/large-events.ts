import { randomUUID } from 'node:crypto';
import { Database } from '../database/database.ts';
import { migrate } from '../database/migrations.ts';
import type { DatabaseSettings } from '../database/pool.ts';
import { sql } from '../database/sql.ts';

const KEPT_DAYS = 60;

const migration = {
  name: 'large-events',
  sql: `
    CREATE TABLE large_events (
      id text PRIMARY KEY,
      payload bytea NOT NULL,
      created_at timestamptz NOT NULL DEFAULT now()
    )`,
};

/** The payloads of events that their topic would refuse. Kafka carries only the reference. */
export class LargeEvents {
  private readonly database: Database;
  private isMigrated = false;

  constructor(settings: DatabaseSettings) {
    this.database = new Database({ ...settings, connections: 2 }, 'events');
  }

  async put(payload: Buffer): Promise<string> {
    const id = randomUUID();
    await (await this.open()).query(sql`
      WITH expired AS (DELETE FROM large_events WHERE created_at < now() - make_interval(days => ${KEPT_DAYS}))
      INSERT INTO large_events (id, payload) VALUES (${id}, ${payload})`);
    return id;
  }

  async get(id: string): Promise<Buffer | undefined> {
    const [row] = await (await this.open()).query<{ payload: Buffer }>(sql`
      SELECT payload FROM large_events WHERE id = ${id}`);
    return row?.payload;
  }

  close(): Promise<void> {
    return this.database.close();
  }

  private async open(): Promise<Database> {
    if (!this.isMigrated) await migrate(this.database, [migration]);
    this.isMigrated = true;
    return this.database;
  }
}
