// What a person can decide on cases of the quarantine.

import { isDeepStrictEqual } from 'node:util';
import { conflictReasons } from '@gantry/identity';
import type { Queryable, ServiceContext } from '@gantry/runtime';
import { changing, makeChange, newChangeId } from '../correct/changes.ts';
import { refuseIfHeld } from '../correct/legal-holds.ts';
import { settleStudy, settleWhatIsLeft } from '../correct/settle.ts';
import { withdraw } from '../correct/withdraw.ts';
import { imageName, recordDecision } from '../files/decisions.ts';
import type { Act, ChangedImage } from '../filing/change.ts';
import { changedImage } from '../filing/change.ts';
import { saidBy } from '../filing/claim.ts';
import type { Reassignment, Ruling } from '../filing/ruling.ts';
import type { Case } from '../index/cases.ts';
import { filesOfCase, listCases, ruleOnCase } from '../index/cases.ts';
import { shownFilesOf } from '../index/changed-images.ts';
import type { HeldFile } from '../index/quarantine.ts';
import { dismissHeld } from '../index/quarantine.ts';
import { lockStudy } from '../index/studies.ts';
import { readHeldImage } from '../quarantine/refile.ts';
import { makeRuling } from '../quarantine/ruling.ts';
import type { WorklistClient } from '../worklist/client.ts';
import { carryOut } from './carry-out.ts';

export interface CaseDecision extends Omit<Act, 'at'> {
  found: Case;
  /** It also covers the study's other cases that name the same patient. */
  wholeStudy?: boolean | undefined;
  dryRun?: boolean | undefined;
}

const isDuplicate = ({ reason }: Case) => reason === 'differing-duplicate' || reason === 'replaced';

/** A duplicate is a question of content, and is decided alone. */
async function casesOf(database: Queryable, { found, wholeStudy }: CaseDecision) {
  const { studyInstanceUid, dismissed, visible, patient } = found;
  const all =
    wholeStudy && !isDuplicate(found)
      ? await listCases(database, { studyInstanceUid, dismissed }, 0, 10_000)
      : [found];
  const cases = all.filter(
    (one) =>
      one === found ||
      (!isDuplicate(one) && one.visible === visible && isDeepStrictEqual(one.patient, patient)),
  );
  const files: HeldFile[] = [];
  const images: ChangedImage[] = [];
  for (const one of cases) {
    const formerHold = visible ? null : { reason: one.reason, detail: one.detail, dismissed };
    for (const file of await filesOfCase(database, one)) {
      files.push(file);
      images.push({ ...changedImage(file), formerHold });
    }
  }
  return { cases, files, images };
}

function basisOf({ site }: ServiceContext, { found, reason, agent }: CaseDecision) {
  const { studyInstanceUid, patient, visible, detail } = found;
  const issuer = patient.issuer || site.current.spec.issuerOfPatientId;
  const kind = conflictReasons.find((one) => one === found.reason);
  const doubt = visible && kind ? { reason: kind, detail } : undefined;
  return { doubt, basis: { studyInstanceUid, reason, agent, patient: { ...patient, issuer } } };
}

/** A person has found that visible images belong where they are. */
function keepInChart(context: ServiceContext, decision: CaseDecision) {
  const { basis, doubt } = basisOf(context, decision);
  const { studyInstanceUid } = basis;
  return changing(context, async (transaction) => {
    const study = await lockStudy(transaction, studyInstanceUid);
    if (!study) return { instances: 0 };
    const { cases, files, images } = await casesOf(transaction, decision);
    const id = newChangeId();
    const made = {
      patient: study.patient,
      reassigned: false,
      studyInstanceUid,
      at: new Date().toISOString(),
    };
    if (decision.dryRun) return { instances: files.length, ...made };
    const ruling = { ...made, change: id };
    await makeChange(
      context,
      transaction,
      { ...basis, kind: 'release', ruling, doubt },
      { id, named: images },
    );
    for (const one of cases) await ruleOnCase(transaction, one.id, ruling);
    await settleStudy(context, transaction, studyInstanceUid);
    await recordDecision(context.blobs, { images: files.map(nameOfFile), ruling });
    return { instances: files.length, ...made, changeId: id };
  });
}

const nameOfFile = (file: HeldFile) => imageName(file.sopInstanceUid, file.receivedSha256);

/** Without `target`, the images go to the patient whom they name. */
export async function releaseCase(
  context: ServiceContext,
  worklist: WorklistClient,
  decision: CaseDecision,
  target?: Reassignment,
): Promise<Partial<Ruling> & { instances: number; changeId?: string }> {
  const { found } = decision;
  if (found.visible && !target) return keepInChart(context, decision);
  const { files, images } = await casesOf(context.database, decision);
  if (!files[0]) return { instances: 0 };
  const made = await makeRuling(
    context,
    worklist,
    saidBy(await readHeldImage(context, files[0])),
    target,
  );
  if (decision.dryRun) return { instances: files.length, ...made };
  const { basis, doubt } = basisOf(context, decision);
  const id = newChangeId();
  const ruling = { ...made, change: id, ...(isDuplicate(found) && { once: true as const }) };
  await changing(context, async (transaction) => {
    // What a duplicate replaces comes back if this is undone.
    const rivals = isDuplicate(found) ? await shownFilesOf(transaction, images) : [];
    const making = { id, pending: images, named: rivals.map(changedImage), atOnce: true };
    await makeChange(context, transaction, { ...basis, kind: 'release', ruling, doubt }, making);
  });
  await carryOut(context, id);
  return { instances: files.length, ...made, changeId: id };
}

/** The images are then kept, hidden, without waiting for anyone. */
export function dismissCase(context: ServiceContext, decision: CaseDecision) {
  const { basis, doubt } = basisOf(context, decision);
  const { studyInstanceUid: studyUid } = basis;
  return changing(context, async (transaction) => {
    await lockStudy(transaction, studyUid);
    const { cases, images } = await casesOf(transaction, decision);
    if (decision.dryRun) return { instances: images.length };
    const { id } = await makeChange(
      context,
      transaction,
      { ...basis, kind: 'dismiss', doubt },
      { named: images },
    );
    for (const one of cases) {
      const files = await filesOfCase(transaction, one);
      const keys = files.map(({ key }) => key);
      if (one.visible) {
        await withdraw(context, transaction, { instanceKeys: keys }, one, { dismissed: true });
        await settleWhatIsLeft(context, transaction, studyUid);
      } else {
        await recordDecision(context.blobs, {
          images: files.map(nameOfFile),
          held: { ...one, dismissed: true },
        });
        await dismissHeld(transaction, keys);
      }
    }
    return { instances: images.length, changeId: id };
  });
}

export function deleteCase(context: ServiceContext, decision: CaseDecision) {
  const { basis } = basisOf(context, decision);
  return changing(context, async (transaction) => {
    await refuseIfHeld(context, transaction, basis);
    const { images } = await casesOf(transaction, decision);
    if (decision.dryRun) return { instances: images.length };
    const { id } = await makeChange(
      context,
      transaction,
      { ...basis, kind: 'delete' },
      { named: images },
    );
    return { instances: images.length, changeId: id };
  });
}
