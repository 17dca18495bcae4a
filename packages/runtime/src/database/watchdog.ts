import pg from 'pg';
import { reasonOf } from '../outage.ts';
import type { Logger } from '../telemetry/log.ts';
import { sqlState } from './errors.ts';
import { aside, IDLE_SECONDS, SESSION_NAME } from './session.ts';

/** After so many seconds of quiet a connection is spoken to, or the server is asked about it. */
const QUIET = 5;
/** How long a statement may stay unanswered, by what the server says of its session. */
const LIMITS = { gone: 0, waitsForClient: 15, unknown: 30, working: 600 };
const CANNOT_CONNECT_NOW = '57P03';

interface Watched {
  client: pg.Client;
  /** Empty until the session is set up. */
  session: string;
  inUse: boolean;
  /** Its statements may take as long as the server works on them. */
  unlimited: boolean;
  /** What the last look saw, and for how many seconds that has been so. */
  seen: string;
  quiet: number;
}

interface Activity {
  session: string;
  waitsFor: string | null;
  blockers: string[];
}

// A Gantry session that blocks another and has stopped in the middle of a message is beyond the reach of
// PostgreSQL's own timeouts, so it is ended here.
const ACTIVITY = `
  SELECT ${SESSION_NAME} AS session, wait_event_type AS "waitsFor", ARRAY(
    SELECT concat_ws(' ', application_name, 'process', pid, state, CASE
      WHEN application_name LIKE 'gantry\\_%' AND usename = current_user AND wait_event_type = 'Client'
        AND state_change < now() - interval '${IDLE_SECONDS + QUIET} s'
      THEN CASE WHEN pg_terminate_backend(pid) THEN '(ended)' END END)
    FROM pg_stat_activity WHERE pid = ANY (pg_blocking_pids(waiter.pid))) AS blockers
  FROM pg_stat_activity waiter WHERE ${SESSION_NAME} = ANY ($1)`;

const isWaiting = (client: pg.Client): boolean => !Object(client).readyForQuery;
const stateOf = (client: pg.Client) =>
  `${isWaiting(client)} ${Object(client.connection.stream).bytesRead}`;

/**
 * The deadline of every statement. A late answer may mean hard work or a dead connection, so the server
 * is asked which, over a new one. Connections that are held while their user does something else
 * are kept alive, which lets PostgreSQL end all others after a short silence.
 */
export class Watchdog {
  private readonly watched = new Map<pg.ClientBase, Watched>();
  private timer: NodeJS.Timeout | undefined;
  private asking = false;

  constructor(
    private readonly config: pg.ClientConfig,
    private readonly log?: Logger,
  ) {}

  add(client: pg.ClientBase): void {
    if (!(client instanceof pg.Client)) return;
    const unused = { inUse: false, unlimited: false, seen: '', quiet: 0 };
    this.watched.set(client, { client, session: '', ...unused });
    client.once('end', () => this.watched.delete(client));
  }

  note(client: pg.ClientBase, facts: Partial<Pick<Watched, 'session' | 'inUse' | 'unlimited'>>) {
    Object.assign(this.watched.get(client) ?? {}, facts);
    if (facts.inUse) this.timer ??= setInterval(() => this.look(), 1_000).unref();
  }

  /** It counts its own turns, not time, so a process that was held up finds no fault with the server. */
  private look(): void {
    const used = [...this.watched.values()].filter(({ inUse }) => inUse);
    for (const one of used) {
      const seen = stateOf(one.client);
      one.quiet = seen === one.seen ? one.quiet + 1 : 0;
      one.seen = seen;
    }
    const quiet = used.filter((one) => one.quiet >= QUIET);
    const late = quiet.filter(({ client }) => isWaiting(client));
    for (const one of quiet) if (!late.includes(one)) one.client.query(';').catch(() => {});
    if (!this.asking && late.some((one) => one.quiet % QUIET === 0)) void this.askAbout(late);
    if (used.length > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private async askAbout(late: Watched[]): Promise<void> {
    const before = late.map(({ seen }) => seen);
    this.asking = true;
    const answer = await aside(this.config, async (client) => {
      return (await client.query<Activity>(ACTIVITY, [late.map((one) => one.session)])).rows;
    }).catch((error: unknown) => new Error(reasonOf(error), { cause: error }));
    this.asking = false;
    for (const one of late.filter(({ client }, at) => stateOf(client) === before[at])) {
      if (!this.watched.has(one.client)) continue;
      const state = this.judge(one, answer);
      const isExempt = one.unlimited && (state === 'working' || state === 'unknown');
      if (one.quiet < LIMITS[state] || isExempt) continue;
      const error = new Error(`a statement got no answer for ${one.quiet} s`);
      if (state === 'working') one.client.connection.stream.destroy(error);
      else return this.dropAll(error);
    }
  }

  private judge({ session, quiet }: Watched, answer: Activity[] | Error): keyof typeof LIMITS {
    if (answer instanceof Error) {
      const code = sqlState(answer.cause);
      return code && code !== CANNOT_CONNECT_NOW ? 'unknown' : 'gone';
    }
    const activity = answer.find((row) => row.session === session);
    if (!activity) return session ? 'gone' : 'waitsForClient';
    const { waitsFor, blockers } = activity;
    if (blockers.length > 0)
      this.log?.warn({ seconds: quiet, heldBy: blockers }, 'a statement waits for a lock');
    return waitsFor === 'Client' ? 'waitsForClient' : 'working';
  }

  /** The others took the same way to the same server, and would each be found out in turn. */
  private dropAll(err: Error): void {
    this.log?.warn({ err }, 'PostgreSQL has gone silent, so all connections to it are made anew');
    for (const { client } of this.watched.values()) client.connection.stream.destroy(err);
    this.watched.clear();
  }
}
