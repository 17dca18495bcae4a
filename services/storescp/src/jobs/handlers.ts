import type { JobKind, ServiceContext } from '@gantry/runtime';
import { startBackfills } from '@gantry/runtime';
import { announceArrivals } from '../announce/series.ts';
import type { Commitments } from '../commit/commitments.ts';
import { checkStudy } from '../correct/new-facts.ts';
import { recordDecision } from '../files/decisions.ts';
import { readConsent } from '../index/consents.ts';
import { RECHECK_SECONDS } from '../index/files.ts';
import { JobKinds } from '../index/job-kinds.ts';
import { recheckDamaged } from '../integrity/damage.ts';
import { releaseHeld } from '../quarantine/refile.ts';
import { identitySteps } from '../upgrade/identity.ts';
import { storageSteps } from '../upgrade/storage.ts';
import type { WorklistClient } from '../worklist/client.ts';
import { compressSeries } from './compress.ts';
import { forwardSeries } from './forward.ts';
import { scrubJob } from './scrub.ts';
import { signingJob } from './sign.ts';

const UNTIL_WORKLIST_ANSWERS = { againInSeconds: 3 };
/** So many devices may be slow without holding up the rest. */
const PEERS_AT_ONCE = 64;

export async function handleJobs(
  context: ServiceContext,
  worklist: WorklistClient,
  commitments: Commitments,
): Promise<void> {
  const { jobs, database, blobs, rollout } = context;
  const kinds: Record<(typeof JobKinds)[keyof typeof JobKinds], JobKind> = {
    [JobKinds.Sign]: signingJob(context),
    [JobKinds.Scrub]: scrubJob(context),
    [JobKinds.Announce]: { run: ({ subject }) => announceArrivals(context, subject) },
    [JobKinds.Commit]: { concurrency: PEERS_AT_ONCE, run: (job) => commitments.report(job) },
    // A replica of the earlier release works through the same rows of these two.
    [JobKinds.Compress]: {
      enabled: () => rollout.isOver,
      run: (job) => compressSeries(context, job),
    },
    [JobKinds.Forward]: {
      enabled: () => rollout.isOver,
      concurrency: PEERS_AT_ONCE,
      run: (job) => forwardSeries(context, job),
    },
    [JobKinds.CheckStudy]: {
      run: async ({ subject }) =>
        (await checkStudy(context, worklist, subject)) ? undefined : UNTIL_WORKLIST_ANSWERS,
    },
    [JobKinds.ReleaseHeld]: {
      run: async ({ subject, signal }) =>
        (await releaseHeld(context, worklist, subject, signal))
          ? undefined
          : UNTIL_WORKLIST_ANSWERS,
    },
    [JobKinds.RecheckDamaged]: {
      run: async ({ signal }) =>
        (await recheckDamaged(context, signal)) ? { againInSeconds: RECHECK_SECONDS } : undefined,
    },
    [JobKinds.KeepConsent]: {
      async run({ subject }): Promise<undefined> {
        await recordDecision(blobs, { consent: await readConsent(database, subject) });
      },
    },
  };
  for (const [kind, handler] of Object.entries(kinds)) jobs.handle(kind, handler);
  await jobs.ensure(JobKinds.Scrub);
  await startBackfills(context, { ...identitySteps(context), ...storageSteps(context) });
}
