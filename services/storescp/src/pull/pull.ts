// The job that brings studies from another archive. What it has done is in the index, so it goes on where it was.

import { formatDateTime, fromInstant } from '@gantry/dicom';
import type { Job, JobResult, ServiceContext } from '@gantry/runtime';
import { describeError, isTransient, JobFailure, pause } from '@gantry/runtime';
import { destinationOf } from '../deliver/sending.ts';
import type { Pull, PulledStudy, PullRequest } from '../index/pulls.ts';
import { findPull, finishPull, nextToPull, savePulled, whereImagesAre } from '../index/pulls.ts';
import type { Ingest } from '../store/ingest.ts';
import { DicomwebArchive } from './dicomweb-archive.ts';
import { DimseArchive } from './dimse-archive.ts';
import { listMore } from './listing.ts';
import type { OtherArchive, RemoteInstance } from './other-archive.ts';
import { PartialAnswerError, UnreachableError } from './other-archive.ts';

const STUDY_ATTEMPTS = 4;
const MAX_RETRY_SECONDS = 300;

/** Undefined if the site declares none of that name. */
export function openArchive(
  ingest: Ingest,
  { from, by }: Pick<PullRequest, 'from' | 'by'>,
  signal: AbortSignal,
): OtherArchive | undefined {
  const web = ingest.context.site.current.spec.dicomwebArchives.find(({ name }) => name === from);
  if (web) return new DicomwebArchive(ingest, web, signal);
  const peer = destinationOf(ingest.context, from);
  return peer && new DimseArchive(ingest, peer, by, signal);
}

export const noSuchArchive = (from: string) =>
  `${from} is neither one of spec.dicomwebArchives nor the AE title of a ModalityAE with an address`;

function isResting({ hours }: PullRequest, timeZone: string): boolean {
  if (!hours) return false;
  const [start = '', end = ''] = hours.replaceAll(':', '').split('-');
  const now = formatDateTime(fromInstant(new Date(), timeZone)).slice(8, 12);
  return start < end ? now < start || now >= end : now < start && now >= end;
}

/** A series at a time, and only those of which an image is missing. */
async function bring(
  { database }: ServiceContext,
  archive: OtherArchive,
  { imagesPerSecond }: PullRequest,
  study: PulledStudy,
  signal: AbortSignal,
) {
  const { studyInstanceUid: uid } = study;
  const listed = [
    ...new Map((await archive.listInstances(uid)).map((one) => [one.sopInstanceUid, one])).values(),
  ];
  const placesOf = (some: RemoteInstance[]) =>
    whereImagesAre(
      database,
      uid,
      some.map(({ sopInstanceUid }) => sopInstanceUid),
    );
  let error = '';
  for (const seriesUid of new Set(listed.map((one) => one.seriesUid))) {
    const own = listed.filter((one) => one.seriesUid === seriesUid);
    const missing = async () => {
      const places = await placesOf(own);
      return own.filter(({ sopInstanceUid }) => !places.has(sopInstanceUid));
    };
    if ((await missing()).length === 0) continue;
    const turn = pause(imagesPerSecond ? (1000 * own.length) / imagesPerSecond : 0, signal);
    await archive.retrieve(uid, seriesUid, missing).catch((failure) => {
      if (!(failure instanceof PartialAnswerError)) throw failure;
      error = failure.message;
    });
    await turn;
    signal.throwIfAborted();
  }
  const places = [...(await placesOf(listed)).values()];
  const count = (place: string) => places.filter((one) => one === place).length;
  const there = Math.max(listed.length, study.counts?.there ?? 0);
  if (there > listed.length) error ||= `it counts ${there} instances, but lists ${listed.length}`;
  if (there === 0) error ||= 'it lists no instance';
  const counts = {
    there,
    stored: count('stored'),
    quarantined: count('quarantined'),
    hidden: count('hidden'),
    missing: there - places.length,
  };
  return {
    counts,
    error: counts.missing > 0 || there === 0 ? error || 'it did not send them all' : '',
  };
}

async function pullStudy(
  context: ServiceContext,
  archive: OtherArchive,
  { id, request }: Pull,
  study: PulledStudy,
  signal: AbortSignal,
) {
  const result = await bring(context, archive, request, study, signal).catch((error) => {
    if (signal.aborted || error instanceof UnreachableError || isTransient(error)) throw error;
    return { counts: study.counts, error: describeError(error) };
  });
  const attempts = study.attempts + 1;
  const state = !result.error ? 'complete' : attempts < STUDY_ATTEMPTS ? 'waiting' : 'incomplete';
  await savePulled(context.database, id, { ...study, ...result, attempts, state });
  return state;
}

export async function runPull(
  ingest: Ingest,
  { subject: id, signal, progress, report }: Job,
): Promise<JobResult> {
  const { context } = ingest;
  const { database, site, log } = context;
  let pull = await findPull(database, id);
  if (!pull) return undefined;
  const { from } = pull.request;
  const archive = openArchive(ingest, pull.request, signal);
  if (!archive) throw new JobFailure(noSuchArchive(from), { maxSeconds: MAX_RETRY_SECONDS });
  try {
    for (let { done } = progress; pull; pull = await findPull(database, id)) {
      signal.throwIfAborted();
      if (isResting(pull.request, site.current.spec.timeZone)) return { againInSeconds: 60 };
      if (await listMore(context, archive, pull)) continue;
      const study = await nextToPull(database, id);
      if (!study) break;
      // Only those that have failed are left.
      await pause(study.attempts * 2000, signal);
      if ((await pullStudy(context, archive, pull, study, signal)) !== 'waiting')
        report({ done: ++done });
    }
    await finishPull(database, id);
    return undefined;
  } catch (err) {
    if (signal.aborted || isTransient(err)) throw err;
    log.warn({ err, from, pull: id }, 'a pull waits for the other archive');
    throw new JobFailure(`${from}: ${describeError(err)}`, { maxSeconds: MAX_RETRY_SECONDS });
  } finally {
    await archive.close();
  }
}
