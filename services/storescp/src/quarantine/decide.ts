// What a person can decide on a case.

import { patientResourceId } from '@gantry/identity';
import type { AuditEntry, RequestAudit, ServiceContext } from '@gantry/runtime';
import { imageName, recordDecision } from '../files/decisions.ts';
import type { Reassignment } from '../filing/ruling.ts';
import type { Case } from '../index/cases.ts';
import type { HeldFile } from '../index/quarantine.ts';
import { dismissHeld } from '../index/quarantine.ts';
import type { WorklistClient } from '../worklist/client.ts';
import type { Refiling } from './refile.ts';
import { readHeldImage, refile } from './refile.ts';
import { makeRuling } from './ruling.ts';
import { hide, keepInChart } from './visible-cases.ts';

export interface CaseDecision {
  found: Case;
  files: HeldFile[];
  /** Who decides, for the audit trail. The patient who gets the images is added to it. */
  audit: RequestAudit;
  reason: string;
  /** Without it, the images go to the patient whom they name. */
  target?: Reassignment;
}

export async function releaseCase(
  context: ServiceContext,
  worklist: WorklistClient,
  { found, files: listed, audit, reason, target }: CaseDecision,
) {
  const entry = (studyInstanceUid: string): AuditEntry => ({
    ...{ ...audit, kind: 'instances-corrected', action: 'U', reason },
    entities: [
      { type: 'study', id: studyInstanceUid },
      { type: 'series', id: found.seriesInstanceUid, details: { instances: `${listed.length}` } },
    ],
  });
  if (found.visible && !target) {
    return context.database.transaction(async (transaction) => {
      transaction.audit(entry(found.studyInstanceUid));
      return { instances: listed.length, ...(await keepInChart(context, transaction, found)) };
    });
  }
  if (!listed[0]) return { instances: 0 };
  const made = await makeRuling(context, worklist, await readHeldImage(context, listed[0]), target);
  const isDuplicate = found.reason === 'differing-duplicate' || found.reason === 'replaced';
  const ruling = { ...made.ruling, ...(isDuplicate && { once: true as const }) };
  audit.patientIds.add(patientResourceId(ruling.patient));
  const files = found.visible ? await hide(context, found) : listed;
  for (const [index, held] of files.entries()) {
    // With the first image, so that no crash leaves a decision out of the trail.
    const onFiled: Refiling['onFiled'] = (transaction) =>
      index === 0 && transaction.audit(entry(ruling.studyInstanceUid));
    await refile(context, {
      held,
      image: await readHeldImage(context, held),
      ...made,
      ruling,
      onFiled,
    });
  }
  return { instances: files.length, ...made.ruling };
}

/** Returns how many images are now kept without waiting for anyone. */
export async function dismissCase(
  context: ServiceContext,
  found: Case,
  files: HeldFile[],
): Promise<number> {
  if (found.visible) return (await hide(context, found)).length;
  const images = files.map((file) => imageName(file.sopInstanceUid, file.receivedSha256));
  await recordDecision(context.blobs, { images, held: { ...found, dismissed: true } });
  await dismissHeld(
    context.database,
    files.map(({ key }) => key),
  );
  return files.length;
}
