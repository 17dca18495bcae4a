/** One run of a job. It may be run again after a crash, so its work must bear repeating. */
export interface Job {
  subject: string;
  destination: string;
  /** Failures since it last made progress. */
  attempts: number;
  /** Since it was first queued. */
  ageSeconds: number;
  /** As an earlier run last reported it; empty at first. */
  progress: JobProgress;
  /** Fires when the job is cancelled, its lease is lost, or the service stops. */
  signal: AbortSignal;
  /** Notes progress. It is saved every few seconds, and starts the back-off over. */
  report(progress: Partial<JobProgress>): void;
}

export interface JobProgress {
  done: number;
  total: number;
  /** Where a later run goes on. */
  position: string;
}

/** A job ends when its run returns nothing. */
export type JobResult = { againInSeconds: number } | undefined;

export interface JobKind {
  /** How many run at once in a replica. Default: 1. */
  concurrency?: number;
  /** While this is false, the jobs wait. */
  enabled?(): boolean;
  /** A run that throws is tried again: after a second, and then after twice as long each time. */
  run(job: Job): Promise<JobResult>;
}

export interface Jobs {
  handle(kind: string, handler: JobKind): void;
  /** Queues a job that runs for as long as the site does, unless it is there or was cancelled. */
  ensure(kind: string, subject?: string): Promise<void>;
}

/** A failure that the handler has logged, with the site's limits on trying again. */
export class JobFailure extends Error {
  override name = 'JobFailure';

  constructor(
    message: string,
    readonly retry: { maxSeconds: number } | 'never',
  ) {
    super(message);
  }
}
