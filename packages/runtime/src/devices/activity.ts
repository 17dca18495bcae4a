import type { Database, Queryable } from '../database/database.ts';
import type { Migration } from '../database/migrations.ts';
import { sql } from '../database/sql.ts';

export const activityMigration: Migration = {
  name: 'runtime/activity',
  sql: `
    CREATE TABLE replicas (
      name text PRIMARY KEY,
      configuration_version text NOT NULL,
      configuration_error text NOT NULL,
      -- Open associations by calling AE title.
      associations jsonb NOT NULL,
      seen_at timestamptz NOT NULL
    );
    CREATE TABLE callers (
      ae_title text PRIMARY KEY,
      address text NOT NULL,
      last_seen_at timestamptz,
      last_refusal jsonb,
      updated_at timestamptz NOT NULL DEFAULT now()
    );
    CREATE TABLE caller_load (
      ae_title text NOT NULL,
      minute timestamptz NOT NULL,
      associations int NOT NULL,
      images int NOT NULL,
      bytes bigint NOT NULL,
      PRIMARY KEY (ae_title, minute)
    );
    CREATE TABLE caller_refusals (
      ae_title text NOT NULL,
      at timestamptz NOT NULL,
      reason text NOT NULL,
      message text NOT NULL
    );
    CREATE INDEX ON caller_refusals (ae_title, at)`,
};

interface Pending {
  ae_title: string;
  address: string;
  last_seen_at?: Date;
  last_refusal?: { at: Date; reason: string; message: string };
  associations: number;
  images: number;
  bytes: number;
}

export interface ReplicaState {
  name: string;
  configurationVersion: string;
  configurationError: string;
}

/** The format of stored data that this release writes. Each replica's heartbeat names its own. */
export const FORMAT = 2;

/** Over `replicas`: it has not missed three heartbeats. */
export const isAlive = sql`seen_at > now() - interval '16 seconds'`;

const HEARTBEAT_MS = 5_000;
const MAX_PENDING = 1_000;

/** PostgreSQL's text holds no NUL, and a caller may put anything in its AE title. */
const printable = (text: string) => text.replaceAll(/\p{C}/gu, '?');

/** Gathers what devices do in memory, and writes it down for all replicas about once a second. */
export class DeviceActivity {
  private readonly open = new Map<string, number>();
  private pending = new Map<string, Pending>();
  private written = { state: '', at: 0 };

  constructor(private readonly database: Database) {}

  openAssociations(aeTitle: string): number {
    return this.open.get(aeTitle) ?? 0;
  }

  opened(aeTitle: string, address: string): void {
    this.open.set(aeTitle, this.openAssociations(aeTitle) + 1);
    Object.assign(this.entry(aeTitle), { address, last_seen_at: new Date() }).associations++;
  }

  closed(aeTitle: string): void {
    const remaining = this.openAssociations(aeTitle) - 1;
    if (remaining > 0) this.open.set(aeTitle, remaining);
    else this.open.delete(aeTitle);
  }

  refused(aeTitle: string, address: string, reason: string, message: string): void {
    const last_refusal = { at: new Date(), reason, message: printable(message) };
    Object.assign(this.entry(aeTitle), { address, last_refusal });
  }

  stored(aeTitle: string, images: number, bytes: number): void {
    const entry = this.entry(aeTitle);
    entry.last_seen_at = new Date();
    entry.images += images;
    entry.bytes += bytes;
  }

  async flush(replica: ReplicaState): Promise<void> {
    const open = Object.fromEntries([...this.open].map(([title, n]) => [printable(title), n]));
    const state = JSON.stringify([replica, open]);
    const current = state === this.written.state && Date.now() - this.written.at < HEARTBEAT_MS;
    if (current && this.pending.size === 0) return;
    const pending = [...this.pending].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, row]) => row);
    this.pending = new Map();
    await this.database.transaction(
      async (transaction) => {
        await transaction.query(sql`
          INSERT INTO replicas
          VALUES (${replica.name}, ${replica.configurationVersion}, ${replica.configurationError},
                  ${sql.json(open)}, now(), ${FORMAT})
          ON CONFLICT (name) DO UPDATE SET
            configuration_version = excluded.configuration_version,
            configuration_error = excluded.configuration_error,
            associations = excluded.associations,
            seen_at = excluded.seen_at`);
        if (pending.length > 0) await writeCallers(transaction, pending);
      },
      { durable: false },
    );
    this.written = { state, at: Date.now() };
  }

  async retire(replica: string): Promise<void> {
    await this.database.query(sql`DELETE FROM replicas WHERE name = ${replica}`);
  }

  async prune(): Promise<void> {
    await this.database.query(sql`
      WITH gone AS (DELETE FROM replicas WHERE seen_at < now() - interval '1 hour'),
        old_load AS (DELETE FROM caller_load WHERE minute < now() - interval '1 day'),
        old_refusals AS (DELETE FROM caller_refusals WHERE at < now() - interval '1 day')
      DELETE FROM callers WHERE ae_title IN (
        SELECT ae_title FROM callers ORDER BY last_seen_at IS NULL, updated_at DESC OFFSET 5000
      )`);
  }

  private entry(aeTitle: string): Pending {
    const ae_title = printable(aeTitle);
    const entry = this.pending.get(ae_title) ?? {
      ae_title,
      address: '',
      associations: 0,
      images: 0,
      bytes: 0,
    };
    if (this.pending.size < MAX_PENDING) this.pending.set(ae_title, entry);
    return entry;
  }
}

async function writeCallers(transaction: Queryable, pending: Pending[]): Promise<void> {
  await transaction.query(sql`
    WITH news AS (
      SELECT * FROM jsonb_to_recordset(${sql.json(pending)}) AS news (
        ae_title text, address text, last_seen_at timestamptz, last_refusal jsonb,
        associations int, images int, bytes bigint)
    ), loaded AS (
      INSERT INTO caller_load AS old
      SELECT ae_title, date_trunc('minute', now()), associations, images, bytes FROM news
      WHERE last_seen_at IS NOT NULL
      ON CONFLICT (ae_title, minute) DO UPDATE SET
        associations = old.associations + excluded.associations,
        images = old.images + excluded.images,
        bytes = old.bytes + excluded.bytes
    ), refused AS (
      INSERT INTO caller_refusals
      SELECT ae_title, (last_refusal ->> 'at')::timestamptz, last_refusal ->> 'reason',
             last_refusal ->> 'message'
      FROM news WHERE last_refusal IS NOT NULL
    )
    INSERT INTO callers AS old (ae_title, address, last_seen_at, last_refusal)
    SELECT ae_title, address, last_seen_at, last_refusal FROM news
    ON CONFLICT (ae_title) DO UPDATE SET
      address = coalesce(nullif(excluded.address, ''), old.address),
      last_seen_at = greatest(old.last_seen_at, excluded.last_seen_at),
      last_refusal = coalesce(excluded.last_refusal, old.last_refusal),
      updated_at = now()`);
}
