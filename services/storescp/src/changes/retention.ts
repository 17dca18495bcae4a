// Applies the site's retention rules.

import { formatDate, fromInstant } from '@gantry/dicom';
import type { Job, JobResult, Queryable, ServiceContext } from '@gantry/runtime';
import { describeError, isTransient, JobFailure } from '@gantry/runtime';
import type { RetentionRule } from '@gantry/site';
import { askForCommitment, commitmentOf } from '../commit/elsewhere.ts';
import { changing } from '../correct/changes.ts';
import { legalHoldOn } from '../correct/legal-holds.ts';
import { binHasAnything } from '../index/bin.ts';
import { unfinishedChangeOf } from '../index/changes.ts';
import { JobKinds } from '../index/job-kinds.ts';
import type { AgedStudy } from '../index/retention.ts';
import { agedStudies } from '../index/retention.ts';
import { reopenStudy } from '../index/series.ts';
import { expiredUnder } from '../rules/retention.ts';
import { changeImages, planDeletion } from './requests.ts';

const PAGE = 100;
const PASS_SECONDS = 6 * 3600;

export interface ExpiredStudy {
  study: AgedStudy;
  rules: RetentionRule[];
  /** Why it stays for now, apart from a commitment that has yet to be asked for. */
  keptBy: 'legal-hold' | 'forwarding' | undefined;
}

async function judge(
  context: ServiceContext,
  database: Queryable,
  all: readonly RetentionRule[],
  study: AgedStudy,
  now: Date,
): Promise<ExpiredStudy | undefined> {
  const rules = expiredUnder(all, study, now);
  if (!rules) return undefined;
  const isHeld = await legalHoldOn(context, database, study);
  return {
    study,
    rules,
    keptBy: isHeld ? 'legal-hold' : study.isForwarding ? 'forwarding' : undefined,
  };
}

/** The studies whose time under these rules is up at `now`, in the order of their keys. */
export async function* expiredStudies(
  context: ServiceContext,
  rules: readonly RetentionRule[],
  now: Date,
  after = 0,
): AsyncGenerator<ExpiredStudy> {
  if (rules.length === 0) return;
  const earlier = (daysOf: (rule: RetentionRule) => number) =>
    new Date(now.getTime() - Math.min(...rules.map(daysOf)) * 86_400_000);
  const arrivedBefore = earlier((rule) => rule.keepDaysAfterArrival);
  const datedUpTo = formatDate(
    fromInstant(
      earlier(({ keepYears = 0, keepDays = 0 }) => keepYears * 365 + keepDays - 1),
      'UTC',
    ),
  );
  for (let last: number | undefined = after; last !== undefined; ) {
    const studies: AgedStudy[] = await agedStudies(
      context.database,
      { after: last, arrivedBefore, datedUpTo },
      PAGE,
    );
    for (const study of studies) {
      const expired = await judge(context, context.database, rules, study, now);
      if (expired) yield expired;
    }
    last = studies.at(-1)?.key;
  }
}

export const committersOf = (rules: readonly RetentionRule[]) => [
  ...new Set(rules.flatMap(({ committedBy }) => committedBy ?? [])),
];

/** All is asked again under the lock, as an image, a hold or another rule may have come meanwhile. */
function expire(context: ServiceContext, uid: string): Promise<boolean> {
  return changing(context, async (transaction) => {
    const { enabled, rules: all } = context.site.current.spec.retention;
    await reopenStudy(transaction, uid);
    const [study] = await agedStudies(transaction, { uid }, 1);
    const expired = enabled && study && (await judge(context, transaction, all, study, new Date()));
    if (!expired || expired.keptBy || (await unfinishedChangeOf(transaction, [uid]))) return false;
    for (const aeTitle of committersOf(expired.rules))
      if ((await commitmentOf(transaction, uid, aeTitle)) !== 'committed') return false;
    const rule = expired.rules.map(({ name }) => name).join(', ');
    const act = {
      reason: `its time is up under the retention rule ${rule}`,
      agent: { type: 'service', name: 'retention' },
    } as const;
    await changeImages(context, transaction, { studyInstanceUid: uid }, act, planDeletion(rule));
    return true;
  });
}

export async function applyRetention(
  context: ServiceContext,
  { signal, report }: Job,
): Promise<JobResult> {
  const { database, site, log } = context;
  const unreachable = new Map<string, string>();
  let done = 0;
  for await (const { study, rules, keptBy } of expiredStudies(
    context,
    site.current.spec.retention.rules,
    new Date(),
  )) {
    signal.throwIfAborted();
    const committers = committersOf(rules);
    if (keptBy || committers.some((aeTitle) => unreachable.has(aeTitle))) continue;
    const uid = study.studyInstanceUid;
    for (const aeTitle of committers) {
      if (['committed', 'asked'].includes(await commitmentOf(database, uid, aeTitle))) continue;
      await askForCommitment(context, uid, aeTitle, signal).catch((err) => {
        if (isTransient(err)) throw err;
        log.warn(
          { err, destination: aeTitle },
          'an archive cannot be asked for commitment, so its studies stay',
        );
        unreachable.set(aeTitle, `${aeTitle}: ${describeError(err)}`);
      });
    }
    if (await expire(context, uid)) report({ done: ++done });
  }
  if (unreachable.size > 0)
    throw new JobFailure([...unreachable.values()].join('; '), { maxSeconds: 3600 });
  return { againInSeconds: PASS_SECONDS };
}

/** Has the rules applied, and the bin looked at, when the service starts and whenever their settings change. */
export function followRetention(context: ServiceContext): void {
  const { site, database } = context;
  let followed = '';
  const following = context.loop(
    'following the retention rules',
    { intervalMs: 3_600_000 },
    async () => {
      const { retention } = site.current.spec;
      if (JSON.stringify(retention) === followed) return;
      if (retention.enabled) await database.queue({ kind: JobKinds.Retention, reschedule: true });
      if (await binHasAnything(database))
        await database.queue({ kind: JobKinds.EmptyBin, reschedule: true });
      followed = JSON.stringify(retention);
    },
  );
  site.onChange(following.wake);
}
