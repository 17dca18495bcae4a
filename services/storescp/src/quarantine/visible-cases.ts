// Decisions on images that are in doubt, but still in their chart.

import type { ServiceContext, Transaction } from '@gantry/runtime';
import { settleStudy } from '../correct/settle.ts';
import { withdraw } from '../correct/withdraw.ts';
import { imageName, recordDecision } from '../files/decisions.ts';
import type { Ruling } from '../filing/ruling.ts';
import { checkRelated } from '../index/affected-studies.ts';
import type { Case } from '../index/cases.ts';
import { filesOfCase, heldOfClaim, ruleOnCase } from '../index/cases.ts';
import { redescribeStudy } from '../index/descriptions.ts';
import { lockFacts } from '../index/locks.ts';
import type { HeldFile } from '../index/quarantine.ts';
import { lockStudy } from '../index/studies.ts';

/** A person has found that the images belong where they are. */
export async function keepInChart(
  context: ServiceContext,
  transaction: Transaction,
  found: Case,
): Promise<Ruling | undefined> {
  const { studyInstanceUid, id } = found;
  await lockFacts(transaction, 'read');
  const study = await lockStudy(transaction, studyInstanceUid);
  if (!study) return undefined;
  const images = await filesOfCase(transaction, found);
  const ruling = {
    patient: study.patient,
    reassigned: false,
    studyInstanceUid,
    at: new Date().toISOString(),
  };
  await ruleOnCase(transaction, id, ruling);
  await settleStudy(context, transaction, studyInstanceUid);
  await recordDecision(context.blobs, {
    images: images.map((file) => imageName(file.sopInstanceUid, file.receivedSha256)),
    ruling,
  });
  return ruling;
}

/** Takes the images out of their chart, as dismissed, and returns them as the quarantine has them. */
export function hide(context: ServiceContext, found: Case): Promise<HeldFile[]> {
  const { studyInstanceUid: uid } = found;
  return context.database.transaction(async (transaction) => {
    await lockFacts(transaction, 'read');
    await lockStudy(transaction, uid);
    const [{ claimKey = null } = {}] = await filesOfCase(transaction, found);
    if (claimKey === null) return [];
    await withdraw(context, transaction, { studyUid: uid, claimKey }, found, { dismissed: true });
    const { study } = await settleStudy(context, transaction, uid);
    if (study) await redescribeStudy(transaction, study.key);
    await checkRelated(transaction, uid, true);
    return heldOfClaim(transaction, claimKey, found.reason);
  });
}
