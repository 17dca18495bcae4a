import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { startWorker } from '../../start-worker.ts';
import { type NativeFrame, PixelError } from '../layout.ts';
import type { FrameJob, JobOutcome } from './job.ts';

const MAX_WORKERS = Math.min(4, availableParallelism());
/** WebAssembly memory never shrinks, so a worker without work is ended. */
const IDLE_MILLISECONDS = 20_000;
const JOB_SECONDS = 120;

const idle: { worker: Worker; retirement: NodeJS.Timeout }[] = [];
const waiting: (() => void)[] = [];
let busy = 0;

function takeWorker(): Worker {
  const resting = idle.pop();
  if (!resting) return startWorker('codec', import.meta.url);
  clearTimeout(resting.retirement);
  resting.worker.ref();
  return resting.worker;
}

function rest(worker: Worker) {
  const retire = () => {
    idle.splice(
      idle.findIndex((resting) => resting.worker === worker),
      1,
    );
    void worker.terminate();
  };
  worker.unref();
  idle.push({ worker, retirement: setTimeout(retire, IDLE_MILLISECONDS).unref() });
}

async function ask(job: FrameJob): Promise<JobOutcome> {
  const worker = takeWorker();
  const signal = AbortSignal.timeout(JOB_SECONDS * 1000);
  try {
    // A view would be cloned with all of its buffer, which may hold every other frame too.
    const bytes = new Uint8Array(job.frame.bytes);
    worker.postMessage({ ...job, frame: { ...job.frame, bytes } }, [bytes.buffer]);
    const [outcome] = await once(worker, 'message', { signal });
    rest(worker);
    return outcome;
  } catch (cause) {
    await worker.terminate();
    if (!signal.aborted) throw cause;
    return { error: `the frame was not done within the limit of ${JOB_SECONDS} s` };
  }
}

/** Runs the job in a worker thread, as soon as one is free. */
export async function runJob(job: FrameJob): Promise<NativeFrame> {
  if (busy < MAX_WORKERS) busy++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    const outcome = await ask(job);
    if ('error' in outcome) throw new PixelError(outcome.error);
    return outcome.frame;
  } finally {
    const next = waiting.shift();
    if (next) next();
    else busy--;
  }
}
