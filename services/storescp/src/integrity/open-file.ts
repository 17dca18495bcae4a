// The one way to read a stored image. What fails its hash is reported, and not given out.

import type { DicomObject } from '@gantry/dicom';
import { readHeader } from '@gantry/dicom';
import type { ServiceContext } from '@gantry/runtime';
import { CheckedSource, WHOLE_READ_BYTES } from '../files/checked-source.ts';
import type { Damage, KeptFile } from '../files/kept-file.ts';
import type { Corrections } from '../filing/corrections.ts';
import { correctedDataSet } from '../filing/corrections.ts';
import type { IndexedFile } from '../index/stored-object.ts';
import { DamagedFileError, reportDamage } from './damage.ts';

export interface OpenHeader {
  /** With its bulk values left in `source`. */
  object: DicomObject;
  source: CheckedSource;
  altered: boolean;
}

/** What was taken under the limits of its day stays readable. */
export const UNLIMITED = { maxHeaderBytes: Infinity, maxInflatedBytes: Infinity };

export function openFile(
  context: ServiceContext,
  file: IndexedFile,
  isChecked = false,
): CheckedSource {
  if (file.damaged) throw new DamagedFileError(file, 'damaged');
  const fail = async (state: Damage) => {
    await reportDamage(context, file, state);
    throw new DamagedFileError(file, state);
  };
  return new CheckedSource(context.blobs, file, fail, isChecked);
}

/** A file that was just written, and that the index does not know yet. */
export function openNewFile({ blobs }: ServiceContext, file: KeptFile): CheckedSource {
  const fail = (state: Damage) =>
    Promise.reject(new Error(`a file was ${state} as soon as it was written`));
  return new CheckedSource(blobs, file, fail);
}

const TRUST_MS = 60 * 60_000;
const MAX_TRUSTED = 1000;
const checks = new Map<string, { until: number; passed: Promise<unknown> }>();

/**
 * For a request that wants only a part, such as a frame. A large file that has not been written to
 * is hashed once in an hour, and not for each of its frames.
 */
export async function openFileForParts(
  context: ServiceContext,
  file: IndexedFile,
): Promise<CheckedSource> {
  const source = openFile(context, file);
  if (source.size <= WHOLE_READ_BYTES) return source;
  const key = `${file.blobKey} ${Number((await context.blobs.stat(file.blobKey))?.modifiedAt)}`;
  let check = checks.get(key);
  if (!check || check.until < Date.now()) {
    if (checks.size >= MAX_TRUSTED) checks.clear();
    check = { until: Date.now() + TRUST_MS, passed: source.check() };
    check.passed.catch(() => checks.delete(key));
    checks.set(key, check);
  }
  await check.passed;
  return openFile(context, file, true);
}

/** With these corrections made, unless they would break a signature that the object came with. */
export function withCorrections(object: DicomObject, corrections?: Corrections | null) {
  const dataSet = corrections && correctedDataSet(object.dataSet, corrections);
  return { object: dataSet ? { ...object, dataSet } : object, altered: Boolean(dataSet) };
}

export async function readStoredHeader(
  source: CheckedSource,
  { transferSyntaxUid }: KeptFile,
  corrections?: Corrections | null,
): Promise<OpenHeader> {
  const object = await readHeader(source, {
    transferSyntax: transferSyntaxUid,
    limits: UNLIMITED,
    format: 'dataSet',
  });
  return { ...withCorrections(object, corrections), source };
}

export async function receivedHeader(
  context: ServiceContext,
  file: IndexedFile,
): Promise<OpenHeader> {
  return readStoredHeader(openFile(context, file), file);
}
