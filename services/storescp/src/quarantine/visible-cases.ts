// Decisions on images that are in doubt, but still in their chart.
import { type ServiceContext, sql, type Transaction } from '@gantry/runtime';
import { imageName, type Ruling, recordDecision } from '../files/decisions.ts';
import { checkRelated, settleStudy } from '../filing/settle.ts';
import { lockFacts, lockStudy, redescribeStudy } from '../filing/study.ts';
import { type Case, doubtedImages } from './cases.ts';
import { withdraw } from './withdraw.ts';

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
  const images = await transaction.query<{ uid: string; hash: Buffer }>(sql`
    SELECT i.uid, i.received_sha256 AS hash FROM ${doubtedImages} WHERE c.case_id = ${id}`);
  const ruling = {
    patient: study.patient,
    reassigned: false,
    studyInstanceUid,
    at: new Date().toISOString(),
  };
  await transaction.query(sql`
    UPDATE claims SET ruling = ${sql.json(ruling)}, digest = digest || key, unchecked = false, doubt = NULL, case_id = NULL
    WHERE case_id = ${id}`);
  await settleStudy(context, transaction, studyInstanceUid);
  await recordDecision(context.blobs, {
    images: images.map(({ uid, hash }) => imageName(uid, hash)),
    ruling,
  });
  return ruling;
}

/** Takes the images out of their chart, as dismissed, and returns their keys in the quarantine. */
export function hide(context: ServiceContext, found: Case): Promise<number[]> {
  const { studyInstanceUid: uid, id } = found;
  return context.database.transaction(async (transaction) => {
    await lockFacts(transaction, 'read');
    await lockStudy(transaction, uid);
    const [claim] = await transaction.query<{ key: number }>(
      sql`SELECT key FROM claims WHERE case_id = ${id}`,
    );
    await withdraw(
      context,
      transaction,
      sql`st.uid = ${uid} AND i.claim_key = ${claim?.key}`,
      found,
      { dismissed: true },
    );
    const { study } = await settleStudy(context, transaction, uid);
    if (study) await redescribeStudy(transaction, study.key);
    await checkRelated(transaction, uid);
    const rows = await transaction.query<{ key: number }>(
      sql`SELECT key FROM quarantine WHERE claim_key = ${claim?.key} AND reason = ${found.reason}`,
    );
    return rows.map(({ key }) => key);
  });
}
