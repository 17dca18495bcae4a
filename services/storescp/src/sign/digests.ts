import { setImmediate } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { type ByteSource, chunksSource, type DicomObject } from '@gantry/dicom';
import type { ServiceContext } from '@gantry/runtime';
import type { Corrections } from '../filing/corrections.ts';
import type { StoredObject } from '../index/stored-object.ts';
import type { OpenHeader } from '../integrity/open-file.ts';
import { openFile, readStoredHeader, withCorrections } from '../integrity/open-file.ts';
import type { Digested } from './site-signature.ts';
import { digestObject } from './site-signature.ts';
import type { SplicePoints } from './stored-signature.ts';
import { splicePoints } from './stored-signature.ts';

/** An image's signature, but for what the signer adds. */
export interface ImageDigest extends Digested {
  points: SplicePoints | undefined;
}

interface Kept {
  digest: Promise<ImageDigest>;
  corrections: Corrections | null;
  purpose: number;
  until: number;
}

const KEEP_MS = 10_000;
const MAX_KEPT = 2_000;

/** By blob key, the oldest first. */
const kept = new Map<string, Kept>();

async function digestOf(
  { object, altered }: Pick<OpenHeader, 'object' | 'altered'>,
  source: ByteSource,
  purpose: number,
): Promise<ImageDigest> {
  const points = altered ? undefined : splicePoints(object, source.size);
  return { ...(await digestObject(object, source, purpose)), points };
}

export interface ArrivedImage {
  blobKey: string;
  object: DicomObject;
  bytes: Buffer[];
  corrections: Corrections | null;
}

/** Digests an image whose bytes are still in memory, once its sender has had the answer. */
export function digestOnArrival(
  { blobKey, object, bytes, corrections }: ArrivedImage,
  purpose: number,
): void {
  const now = Date.now();
  for (const [key, { until }] of kept) {
    if (until > now && kept.size < MAX_KEPT) break;
    kept.delete(key);
  }
  const digest = setImmediate().then(() =>
    digestOf(withCorrections(object, corrections), chunksSource(bytes), purpose),
  );
  // Whoever takes it reports that.
  digest.catch(() => {});
  kept.set(blobKey, { digest, corrections, purpose, until: now + KEEP_MS });
}

/** The digest from the image's arrival, if this replica has it and it still holds; else from its file. */
export async function digestImage(
  context: ServiceContext,
  stored: StoredObject,
  purpose: number,
): Promise<ImageDigest> {
  const source = openFile(context, stored);
  const early = kept.get(stored.blobKey);
  kept.delete(stored.blobKey);
  const holds =
    early?.purpose === purpose &&
    early.until > Date.now() &&
    isDeepStrictEqual(early.corrections, stored.corrections);
  if (holds) return early.digest;
  return digestOf(await readStoredHeader(source, stored, stored.corrections), source, purpose);
}
