import { DicomError } from '@gantry/dicom';
import { SignatureError } from '@gantry/dicom/signature';
import type { JobKind, ServiceContext } from '@gantry/runtime';
import { loadUnsigned, unsignedOfSeries } from '../index/signatures.ts';
import { DamagedFileError } from '../integrity/damage.ts';
import { signInstances } from '../sign/sign-instances.ts';

const BATCH = 128;
/** A timestamp takes a request of its own. */
const TIMESTAMPED_BATCH = 16;
const BATCH_BYTES = 256 * 2 ** 20;
const DEADLINE_MS = 15_000;
/** For a file that is missing or damaged; sending the image again repairs it. */
const DAMAGED_RETRY_SECONDS = 600;

const isLasting = (error: unknown) =>
  [DamagedFileError, DicomError, SignatureError].some((type) => error instanceof type);

function* batches(instances: readonly { key: number; size: number }[], limit: number) {
  const keys: number[] = [];
  let bytes = 0;
  for (const [at, { key, size }] of instances.entries()) {
    bytes += size;
    if (keys.push(key) < limit && bytes < BATCH_BYTES && at < instances.length - 1) continue;
    yield keys.splice(0);
    bytes = 0;
  }
}

export function signingJob(context: ServiceContext): JobKind {
  const { database, meter, log, site } = context;
  const failures = meter.createCounter('gantry_signing_failures_total', {
    description: 'Failed attempts to sign: batches for the reason signer, else instances.',
  });

  /** Returns how many of them cannot be signed as they are. */
  async function sign(keys: number[], deadlineMs: number): Promise<number> {
    const instances = (await loadUnsigned(database, keys)).filter((one) => one.awaitsSignature);
    const { unreadable } = await signInstances(context, instances, deadlineMs).catch((error) => {
      failures.add(1, { reason: 'signer' });
      throw error;
    });
    for (const { instance, error: err } of unreadable) {
      failures.add(1, { reason: isLasting(err) ? 'damaged' : 'storage' });
      if (isLasting(err))
        log.error({ err, sopInstanceUid: instance.sopInstanceUid }, 'an instance cannot be signed');
    }
    const outage = unreadable.find(({ error }) => !isLasting(error));
    if (outage) throw outage.error;
    return unreadable.length;
  }

  return {
    concurrency: 2,
    enabled: () => site.current.spec.signing.enabled,
    async run({ subject, signal, report }) {
      const { timestampAuthority } = site.current.spec.signing;
      const deadlineMs = DEADLINE_MS + 4000 * (timestampAuthority?.timeoutSeconds ?? 0);
      const unsigned = await unsignedOfSeries(database, subject);
      let [done, left] = [0, 0];
      for (const keys of batches(unsigned, timestampAuthority ? TIMESTAMPED_BATCH : BATCH)) {
        signal.throwIfAborted();
        left += await sign(keys, deadlineMs);
        done += keys.length;
        report({ done: done - left, total: unsigned.length });
      }
      return left > 0 ? { againInSeconds: DAMAGED_RETRY_SECONDS } : undefined;
    },
  };
}
