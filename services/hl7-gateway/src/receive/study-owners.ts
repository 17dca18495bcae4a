import { ArchiveServiceService } from '@gantry/proto';
import type { ServiceContext } from '@gantry/runtime';
import type { Effect } from '../feed/effect.ts';
import type { Reading } from '../reading/reading.ts';

const DEADLINE_MS = 500;
const REST_MS = 10_000;

/**
 * Asks the archive whose studies a message's reports name, so that the journal can warn of another
 * patient's. Nothing else depends on the answer, and no message waits for an archive that is down.
 */
export function studyOwnerLookup({ grpc }: Pick<ServiceContext, 'grpc'>) {
  let downUntil = 0;
  return async (reading: Reading, effects: readonly Effect[] = []): Promise<void> => {
    const studyInstanceUids = effects.flatMap(({ studies }) => studies?.uids ?? []);
    const accessionNumbers = effects.flatMap(({ studies }) => studies?.accessions ?? []);
    if (studyInstanceUids.length + accessionNumbers.length === 0 || Date.now() < downUntil) return;
    try {
      const request = { studyInstanceUids, accessionNumbers };
      const answer = await grpc.call('storescp', ArchiveServiceService.findStudyOwners, request, {
        deadlineMs: DEADLINE_MS,
      });
      reading.studyOwners = answer.studies;
    } catch {
      downUntil = Date.now() + REST_MS;
    }
  };
}
