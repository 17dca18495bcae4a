import { parentPort } from 'node:worker_threads';
import { type FrameJob, type JobOutcome, perform } from './job.ts';

parentPort?.on('message', async (job: FrameJob) => {
  const outcome: JobOutcome = await perform(job).then(
    (frame) => ({ frame }),
    (error) => ({ error: error instanceof Error ? error.message : String(error) }),
  );
  parentPort?.postMessage(outcome);
});
