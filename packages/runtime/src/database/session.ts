// What Gantry asks of each PostgreSQL session. It is set after connecting, as a pooler would refuse
// or drop start-up options.

import pg from 'pg';
import { pause } from '../loop.ts';
import { sql } from './sql.ts';

/** How long PostgreSQL keeps the transaction of a replica that has gone silent. */
export const IDLE_SECONDS = 20;

const SETTINGS = {
  // An acknowledgement promises durability, whatever the server's default is.
  synchronous_commit: 'on',
  jit: 'off',
  TimeZone: 'UTC',
  idle_in_transaction_session_timeout: `${IDLE_SECONDS}s`,
  // Or each session of a lost replica that waits for a lock would get it in turn, and keep it as long.
  lock_timeout: `${IDLE_SECONDS}s`,
  tcp_keepalives_idle: '10',
  tcp_keepalives_interval: '5',
  tcp_keepalives_count: '3',
  tcp_user_timeout: '25000',
};

/** Names a session among those of all servers that an address may come to lead to. */
export const SESSION_NAME = `pid || ' ' || extract(epoch FROM pg_postmaster_start_time())`;

/** Passes over a setting that the server's version does not have. */
export const setting = (values: Record<string, string>) => sql`
  SELECT count(set_config(key, value, false)) FROM jsonb_each_text(${sql.json(values)})
  WHERE current_setting(key, true) IS NOT NULL`;

/** Returns the session's name. */
export async function setUpSession(client: pg.ClientBase, schema: string): Promise<string> {
  const statement = sql`
    SELECT ${sql.raw(SESSION_NAME)} AS name, (${setting({ ...SETTINGS, search_path: schema })}),
      CASE WHEN version() LIKE '%linux%' THEN (${setting({ client_connection_check_interval: '5s' })}) END
    FROM pg_backend_pid() AS pid`;
  return (await client.query<{ name: string }>(statement.compile())).rows[0]?.name ?? '';
}

const ASIDE_MS = 10_000;

/** A short-lived connection outside the pool, on which each step has a deadline. */
export async function aside<Result>(
  config: pg.ClientConfig,
  use: (client: pg.Client) => Promise<Result>,
): Promise<Result> {
  const deadlines = { connectionTimeoutMillis: ASIDE_MS, query_timeout: ASIDE_MS };
  const client = new pg.Client({ ...config, ...deadlines }).on('error', () => {});
  try {
    await client.connect();
    return await use(client);
  } finally {
    void client.end();
    setTimeout(() => client.connection.stream.destroy(), 1_000).unref();
  }
}

async function serverProcess(client: pg.ClientBase): Promise<number | undefined> {
  return (await client.query<{ pid: number }>('SELECT pg_backend_pid() AS pid')).rows[0]?.pid;
}

/** A pooler may give the same session by chance, or while other clients keep step with this one. */
const POOLER_ROUNDS = 40;

/**
 * Throws if a pooler lends the server's sessions out for a transaction at a time. It changes no
 * setting, as those would then reach other programs.
 */
export async function requireOwnSession(client: pg.ClientBase, config: pg.ClientConfig) {
  const own = await serverProcess(client);
  // A pooler makes up the process ID that it gives at the start.
  if (own === Object(client).processID) return;
  await aside(config, async (other) => {
    for (let round = 0; round < POOLER_ROUNDS; round++) {
      await pause(Math.random() * 4);
      const isKept = (await serverProcess(client)) === own;
      if (isKept && (round % 3 === 0 || (await serverProcess(other)) !== own)) continue;
      throw new Error(
        'its address leads to a pooler in transaction mode, such as PgBouncer. ' +
          "Set the pooler's pool_mode to session, or connect to PostgreSQL directly",
      );
    }
  });
}
