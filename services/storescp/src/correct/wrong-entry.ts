import type { ServiceContext, Transaction } from '@gantry/runtime';
import type { WrongEntry } from '../filing/facts.ts';
import { touchedStudies } from '../index/affected-studies.ts';
import { lockFacts } from '../index/locks.ts';
import { insertWrongEntry, markWrongEntry } from '../index/withdrawal.ts';
import { lockStudyWithClaims } from './earlier-claims.ts';
import { settleStudy } from './settle.ts';

/** Withdraws the images that were made under a wrong worklist entry. False if that was known. */
export async function applyWrongEntry(
  context: ServiceContext,
  transaction: Transaction,
  entry: WrongEntry,
): Promise<boolean> {
  await lockFacts(transaction, 'change');
  if (!(await insertWrongEntry(transaction, entry))) return false;
  const touched = { lookupKeys: [entry.patientId], uids: entry.studyUids };
  for (const studyUid of await touchedStudies(transaction, touched)) {
    await lockStudyWithClaims(context, transaction, studyUid);
    if (await markWrongEntry(transaction, studyUid, entry))
      await settleStudy(context, transaction, studyUid);
  }
  return true;
}
