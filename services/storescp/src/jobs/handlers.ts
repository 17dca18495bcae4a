import type { JobKind } from '@gantry/runtime';
import { startBackfills } from '@gantry/runtime';
import { announceArrivals } from '../announce/series.ts';
import { emptyBin } from '../changes/bin.ts';
import { carryOut } from '../changes/carry-out.ts';
import { applyRetention, followRetention } from '../changes/retention.ts';
import type { Commitments } from '../commit/commitments.ts';
import { checkStudy } from '../correct/new-facts.ts';
import { erase } from '../erase/erase.ts';
import { recordDecision } from '../files/decisions.ts';
import { readConsent } from '../index/consents.ts';
import { RECHECK_SECONDS } from '../index/files.ts';
import { JobKinds } from '../index/job-kinds.ts';
import { recheckDamaged } from '../integrity/damage.ts';
import { runPull } from '../pull/pull.ts';
import { releaseHeld } from '../quarantine/refile.ts';
import type { Ingest } from '../store/ingest.ts';
import { identitySteps } from '../upgrade/identity.ts';
import { applyEarlierNotes } from '../upgrade/rejection-notes.ts';
import { storageSteps } from '../upgrade/storage.ts';
import type { WorklistClient } from '../worklist/client.ts';
import { compressSeries } from './compress.ts';
import { forwardSeries } from './forward.ts';
import { scrubJob } from './scrub.ts';
import { sendNotes } from './send-note.ts';
import { signingJob } from './sign.ts';

const UNTIL_WORKLIST_ANSWERS = { againInSeconds: 3 };
/** So many devices may be slow without holding up the rest. */
const PEERS_AT_ONCE = 64;

export async function handleJobs(
  ingest: Ingest,
  worklist: WorklistClient,
  commitments: Commitments,
): Promise<void> {
  const { context } = ingest;
  const { jobs, database, blobs, rollout, site } = context;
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
    [JobKinds.Change]: { concurrency: 2, run: (job) => carryOut(context, job.subject, job) },
    [JobKinds.SendNote]: { concurrency: PEERS_AT_ONCE, run: (job) => sendNotes(context, job) },
    [JobKinds.EmptyBin]: { run: (job) => emptyBin(context, job) },
    [JobKinds.Retention]: {
      enabled: () => rollout.isOver,
      run: async (job) =>
        site.current.spec.retention.enabled ? applyRetention(context, job) : undefined,
    },
    [JobKinds.Erase]: { concurrency: 4, run: (job) => erase(context, job) },
    [JobKinds.Pull]: { concurrency: 2, run: (job) => runPull(ingest, job) },
    [JobKinds.Prefetch]: { concurrency: 4, run: (job) => runPull(ingest, job) },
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
  followRetention(context);
  await startBackfills(context, {
    ...identitySteps(context),
    ...storageSteps(context),
    'rejection notes': applyEarlierNotes(context),
  });
}
