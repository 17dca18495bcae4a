import type { Logger } from '@gantry/runtime';
import type { Database } from '../database/database.ts';
import { isTransient } from '../database/errors.ts';
import { LEASE_SECONDS } from '../database/job-requests.ts';
import { isGrpcOutage } from '../grpc/errors.ts';
import type { Loop } from '../loop.ts';
import { backoffMs, IDLE_POLL_MS, startLoop } from '../loop.ts';
import { describeError } from '../telemetry/log.ts';
import type { Meter } from '../telemetry/metrics.ts';
import type { Job, JobKind, JobResult, Jobs } from './job.ts';
import { JobFailure } from './job.ts';
import type { Leased, Release } from './table.ts';
import {
  claimJobs,
  clearFailures,
  countJobs,
  ensureJob,
  finishJob,
  releaseJob,
  renewJob,
} from './table.ts';

export interface WorkerParts {
  database: Database;
  replica: string;
  log: Logger;
  meter: Meter;
}

interface Running {
  job: Leased;
  stop: AbortController;
  ended: Promise<void>;
}

/** A commit wakes this replica. The poll finds what others queued, or left behind when they died. */
const POLL_MS = 1_000;
const RENEWAL_MS = (LEASE_SECONDS * 1000) / 4;
const MAX_RETRY_SECONDS = 60;

/** Runs a service's jobs in one replica. */
export class JobWorker implements Jobs {
  private readonly kinds = new Map<string, JobKind>();
  private readonly running = new Map<number, Running>();
  /** Kinds that rest because something that all their jobs need is down. */
  private readonly outages = new Map<string, { failures: number; until: number }>();
  private readonly runs;
  private loop?: Loop;
  private timer?: NodeJS.Timeout;
  private wakeAt = Infinity;

  constructor(private readonly parts: WorkerParts) {
    this.runs = parts.meter.createCounter('gantry_job_runs_total', {
      description: 'Runs of jobs, by kind and outcome: done, continued, failed or interrupted.',
    });
  }

  handle(kind: string, handler: JobKind): void {
    this.kinds.set(kind, handler);
  }

  async ensure(kind: string, subject = ''): Promise<void> {
    await ensureJob(this.parts.database, kind, subject);
    this.loop?.wake();
  }

  start(): void {
    if (this.kinds.size === 0) return;
    const { database, log } = this.parts;
    this.loop = startLoop(
      'taking jobs',
      { intervalMs: POLL_MS, idleIntervalMs: IDLE_POLL_MS, lingerMs: 5 },
      () => this.claim(),
      log,
    );
    database.onQueued = (dueInMs) => this.wakeIn(dueInMs);
    this.createGauges();
  }

  /** What is cut short is due again at once, for another replica or the next start. */
  async stop(): Promise<void> {
    await this.loop?.stop();
    clearTimeout(this.timer);
    const running = [...this.running.values()];
    for (const { stop } of running) stop.abort();
    await Promise.all(running.map(({ ended }) => ended));
  }

  private async claim(): Promise<boolean> {
    const { database, replica } = this.parts;
    const running = [...this.running.values()].map(({ job }) => job);
    const free = [...this.kinds].filter(
      ([kind, { concurrency = 1, enabled }]) =>
        running.filter((job) => job.kind === kind).length < concurrency &&
        Date.now() >= (this.outages.get(kind)?.until ?? 0) &&
        enabled?.() !== false,
    );
    if (free.length === 0) return false;
    const { jobs, nextInMs } = await claimJobs(
      database,
      replica,
      free.map(([kind]) => kind),
      running,
    );
    for (const job of jobs) this.begin(job);
    this.wakeIn(nextInMs);
    return jobs.length > 0;
  }

  private wakeIn(ms: number): void {
    const at = performance.now() + ms;
    if (ms >= IDLE_POLL_MS || at >= this.wakeAt) return;
    clearTimeout(this.timer);
    this.wakeAt = at;
    this.timer = setTimeout(
      () => {
        this.wakeAt = Infinity;
        this.loop?.wake();
      },
      Math.max(0, ms),
    ).unref();
  }

  private begin(job: Leased): void {
    const { database, replica, log } = this.parts;
    const stop = new AbortController();
    // Without word from the database, the job stops before another replica may take it.
    const expiry = setTimeout(() => stop.abort(), LEASE_SECONDS * 1000 - RENEWAL_MS / 2);
    const renewal = setInterval(async () => {
      const held = await renewJob(database, replica, job).catch(() => undefined);
      if (held && this.running.get(job.id)?.job === job) expiry.refresh();
      else if (held === false) stop.abort();
    }, RENEWAL_MS);
    const ended = this.run(job, stop.signal)
      .catch((err) => log.debug({ err, kind: job.kind }, 'a job waits for its lease to end'))
      .finally(() => {
        clearInterval(renewal);
        clearTimeout(expiry);
        this.running.delete(job.id);
        this.loop?.wake();
      });
    this.running.set(job.id, { job, stop, ended });
  }

  private async run(job: Leased, signal: AbortSignal): Promise<void> {
    const { database, replica } = this.parts;
    const { kind } = job;
    const report: Job['report'] = (progress) => {
      job.progress = { ...job.progress, ...progress };
      if (job.attempts > 0) clearFailures(database, job).catch(() => {});
      job.attempts = 0;
    };
    let result: JobResult;
    try {
      result = await this.kinds.get(kind)?.run({ ...job, signal, report });
    } catch (error) {
      this.runs.add(1, { kind, outcome: signal.aborted ? 'interrupted' : 'failed' });
      const release = signal.aborted
        ? { seconds: 0, attempts: job.attempts }
        : this.afterFailure(job, error);
      return releaseJob(database, replica, job, release);
    }
    this.outages.delete(kind);
    this.runs.add(1, { kind, outcome: result ? 'continued' : 'done' });
    if (!result) return finishJob(database, replica, job);
    return releaseJob(database, replica, job, { seconds: result.againInSeconds });
  }

  private afterFailure({ kind, subject, attempts }: Leased, err: unknown): Release {
    const error = describeError(err) || 'failed';
    const warn = () =>
      this.parts.log.warn({ err, kind, subject }, 'a job failed, and will be tried again');
    // An outage is no fault of the job. It costs no attempt, so the backlog goes on as soon as it ends.
    if (isTransient(err) || isGrpcOutage(err)) {
      const { failures = 0 } = this.outages.get(kind) ?? {};
      if (failures % 12 === 0) warn();
      this.outages.set(kind, { failures: failures + 1, until: Date.now() + backoffMs(failures) });
      return { seconds: 0, error, attempts };
    }
    if (!(err instanceof JobFailure)) warn();
    const retry = err instanceof JobFailure ? err.retry : { maxSeconds: MAX_RETRY_SECONDS };
    const seconds =
      retry === 'never'
        ? null
        : backoffMs(attempts, { firstMs: 1000, limitMs: retry.maxSeconds * 1000 }) / 1000;
    return { seconds, error, attempts: attempts + 1 };
  }

  private createGauges(): void {
    const { meter, database } = this.parts;
    meter.createGauge(
      'gantry_jobs',
      { description: 'Jobs, by kind and state.' },
      async (observe) => {
        for (const { kind, state, count } of await countJobs(database))
          observe(count, { kind, state });
      },
    );
    const description = 'How long the next job of each kind has been due without starting.';
    meter.createGauge('gantry_job_delay_seconds', { description }, async (observe) => {
      const rows = await countJobs(database);
      for (const [kind, { enabled }] of this.kinds) {
        const next = rows.find((row) => row.kind === kind && row.state === 'waiting');
        if (enabled?.() !== false) observe(next?.lateSeconds ?? 0, { kind });
      }
    });
  }
}
