import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { describeError, IDLE_POLL_MS, type ServiceContext } from '@gantry/runtime';
import { allAuthorities, recordAuthorities } from './history.ts';
import { ownKey, replaceFile } from './key-files.ts';
import { type KeyMaterial, parseSigningKey, type SigningKey } from './signing-key.ts';

export interface KeyRing {
  readonly current: SigningKey;
}

const RELOAD_INTERVAL_MS = 2_000;

const directoryOf = (context: ServiceContext) => join(context.dataDirectory, 'signer');

async function readMaterial(context: ServiceContext): Promise<KeyMaterial> {
  const { secrets, database } = context;
  const { name: siteName, spec } = context.site.current;
  const { secretName, rotateAfterDays } = spec.signing;
  if (secretName) {
    return {
      key: await secrets.readText(secretName, 'tls.key'),
      certificates: await secrets.readText(secretName, 'tls.crt'),
      authorities: (await secrets.readOptional(secretName, 'ca.crt'))?.toString() ?? '',
    };
  }
  return ownKey({
    directory: directoryOf(context),
    siteName,
    rotateAfterDays,
    exclusively: (work) => database.transaction((tx) => tx.lock('own-key').then(work)),
  });
}

/** A key's authorities are on record before it signs anything. */
async function adopt(context: ServiceContext, material: KeyMaterial): Promise<SigningKey> {
  let key: SigningKey;
  try {
    key = parseSigningKey(material);
  } catch (cause) {
    const place = context.site.current.spec.signing.secretName ?? directoryOf(context);
    throw new Error(`the signing key in ${place} is unusable: ${describeError(cause)}`, { cause });
  }
  await recordAuthorities(context.database, key);
  const bundle = (await allAuthorities(context.database)).join('');
  // A pod has no data directory to write to; there the authorities are in the Secret.
  await replaceFile(join(directoryOf(context), 'ca.pem'), bundle, 0o644).catch((err) =>
    context.log.debug({ err }, 'ca.pem was not written'),
  );
  return key;
}

/** Follows the key as it is rotated. One that cannot be used leaves the last good one in force. */
export async function openKeyRing(context: ServiceContext): Promise<KeyRing> {
  let material = await readMaterial(context);
  const ring = { current: await adopt(context, material) };
  const loop = context.loop(
    'signing key reload',
    { intervalMs: RELOAD_INTERVAL_MS, idleIntervalMs: IDLE_POLL_MS },
    async () => {
      const next = await readMaterial(context);
      if (isDeepStrictEqual(next, material)) return;
      ring.current = await adopt(context, next);
      material = next;
      const { serialNumber, validTo } = ring.current.certificate;
      context.log.info({ serialNumber, validTo }, 'the signing key was rotated');
      await context.audit.record({
        kind: 'application-activity',
        action: 'E',
        reason: `signing key rotated to certificate ${serialNumber}`,
      });
    },
  );
  context.site.onChange(loop.wake);
  return ring;
}
