import type { Logger } from '@gantry/runtime';
import pg from 'pg';
import { DatabaseUnavailableError } from './errors.ts';
import { requireOwnSession, setUpSession } from './session.ts';
import type { Sql } from './sql.ts';
import { Watchdog } from './watchdog.ts';

export interface DatabaseSettings {
  url: string;
  /** PEM. */
  ca?: Buffer;
  connections: number;
}

const MAX_PREPARED = 1000;
const preparedNames = new Map<string, string>();

// bigint columns hold counters and sizes, which fit a number. A date has no zone: keep its text.
pg.types.setTypeParser(pg.types.builtins.INT8, Number);
pg.types.setTypeParser(pg.types.builtins.DATE, String);

export function schemaOf(service: string): string {
  return `gantry_${service.replaceAll('-', '_')}`;
}

function configOf(settings: DatabaseSettings, schema: string): pg.ClientConfig {
  const url = new URL(settings.url);
  // pg lets the URL's sslmode replace the `ssl` option, and with it the authority.
  if (settings.ca) url.searchParams.delete('sslmode');
  return {
    connectionString: url.href,
    ...(settings.ca && { ssl: { ca: settings.ca } }),
    application_name: schema,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
  };
}

export function createPool(settings: DatabaseSettings, schema: string, log?: Logger) {
  const config = configOf(settings, schema);
  const watchdog = new Watchdog(config, log);
  let sessionsAreOwn: Promise<void> | undefined;
  const pool = new pg.Pool({
    ...config,
    max: settings.connections,
    connectionTimeoutMillis: 30_000,
    idleTimeoutMillis: 60_000,
    pipeline: true,
    async onConnect(client) {
      // A broken connection also fails its query, or is dropped from the pool when it has none.
      client.on('error', () => {});
      watchdog.add(client);
      watchdog.note(client, { inUse: true });
      sessionsAreOwn ??= requireOwnSession(client, config);
      await sessionsAreOwn.catch((error) => {
        sessionsAreOwn = undefined;
        throw error;
      });
      watchdog.note(client, { session: await setUpSession(client, schema) });
    },
  });
  pool.on('error', () => {});
  pool.on('acquire', (client) => watchdog.note(client, { inUse: true }));
  pool.on('release', (_error, client) => watchdog.note(client, { inUse: false }));
  return { pool, watchdog };
}

export async function connect(pool: pg.Pool): Promise<pg.PoolClient> {
  try {
    return await pool.connect();
  } catch (cause) {
    throw new DatabaseUnavailableError(cause);
  }
}

export async function execute<Row>(client: pg.ClientBase, statement: Sql | string): Promise<Row[]> {
  holdWritesForThisTick(client);
  try {
    const result = await client.query(typeof statement === 'string' ? statement : plan(statement));
    return result.rows ?? [];
  } catch (error) {
    if (error instanceof pg.DatabaseError || error instanceof TypeError) throw error;
    throw new DatabaseUnavailableError(error);
  }
}

/** Statements issued together then reach the server in one packet. */
function holdWritesForThisTick(client: pg.ClientBase): void {
  if (!(client instanceof pg.Client)) return;
  const { stream } = client.connection;
  stream.cork();
  process.nextTick(() => stream.uncork());
}

function plan(statement: Sql): pg.QueryConfig {
  const query = statement.compile();
  if (!statement.fixed) return query;
  if (!preparedNames.has(query.text) && preparedNames.size < MAX_PREPARED) {
    preparedNames.set(query.text, `s${preparedNames.size}`);
  }
  return { ...query, name: preparedNames.get(query.text) };
}
