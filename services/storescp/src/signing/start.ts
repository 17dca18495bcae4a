import { DicomError } from '@gantry/dicom';
import { SignatureError } from '@gantry/dicom/signature';
import { BlobNotFoundError } from '@gantry/runtime';
import type { Archive } from '../archive.ts';
import { backlogSize, claim, postpone } from './backlog.ts';
import { DamagedFileError, loadUnsigned, signInstances } from './sign-instances.ts';

const POLL_MS = 250;
const BATCH = 64;
/** A timestamp takes a request of its own. */
const TIMESTAMPED_BATCH = 16;
const DEADLINE_MS = 15_000;
/** Arriving images go first, but only for this long, or a busy site would never sign. */
const YIELD_SECONDS = 60;
/** For a file that is missing or damaged; sending the image again repairs it. */
const DAMAGED_RETRY_SECONDS = 600;

const lasting = [DamagedFileError, BlobNotFoundError, DicomError, SignatureError];

/** Signs stored instances in the background. Any number of replicas may share the work. */
export function startSigning(archive: Archive): void {
  const { context } = archive;
  const { database, meter, log } = context;
  const failures = meter.createCounter('gantry_signing_failures_total', {
    description: 'Failed attempts to sign: batches for the reason signer, else instances.',
  });
  meter.createGauge(
    'gantry_signing_backlog',
    { description: 'Stored instances that wait for their signature.' },
    async (observe) => observe(await backlogSize(database)),
  );

  let failing = false;
  context.loop('signing', { intervalMs: POLL_MS }, async () => {
    const { enabled, timestampAuthority } = context.site.current.spec.signing;
    if (!enabled) return false;
    // During an outage one instance is enough to notice its end.
    const limit = failing ? 1 : timestampAuthority ? TIMESTAMPED_BATCH : BATCH;
    const keys = await claim(database, limit, archive.busy() ? YIELD_SECONDS : 0);
    if (keys.length === 0) return false;
    const deadlineMs = DEADLINE_MS + 4000 * (timestampAuthority?.timeoutSeconds ?? 0);
    const { unreadable } = await signInstances(
      context,
      await loadUnsigned(context, keys),
      deadlineMs,
    ).catch(async (error) => {
      failing = true;
      failures.add(1, { reason: 'signer' });
      await postpone(database, keys, 0);
      throw error;
    });
    failing = false;
    for (const { instance, error: err } of unreadable) {
      const damaged = lasting.some((type) => err instanceof type);
      failures.add(1, { reason: damaged ? 'damaged' : 'storage' });
      if (!damaged) continue;
      log.error({ err, sopInstanceUid: instance.sopInstanceUid }, 'an instance cannot be signed');
      await postpone(database, [instance.key], DAMAGED_RETRY_SECONDS);
    }
    // Those that the blob store failed to give come back when their lease ends.
    const outage = unreadable.find(({ error }) => !lasting.some((type) => error instanceof type));
    if (outage) throw outage.error;
    return true;
  });
}
