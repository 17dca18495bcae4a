import { PixelError } from '@gantry/dicom/pixels';
import { HttpError } from '@gantry/runtime';
import { UnacceptableError } from '../deliver/representation.ts';
import type { Group } from '../index/query/selection.ts';
import { DamagedFileError } from '../integrity/damage.ts';

/** What a client is told when an image cannot be given to it. */
export function asHttpError(error: unknown): never {
  if (error instanceof DamagedFileError) throw new HttpError(500, error.message);
  const isUnacceptable = error instanceof PixelError || error instanceof UnacceptableError;
  throw isUnacceptable ? new HttpError(406, error.message) : error;
}

/** Refuses a study or series before its first byte, if it is known that it cannot be sent whole. */
export function refuseDamaged(groups: readonly Group[]): void {
  const sopInstanceUid = groups.find(({ damaged }) => damaged)?.damaged;
  if (sopInstanceUid) throw new DamagedFileError({ sopInstanceUid }, 'damaged');
}
