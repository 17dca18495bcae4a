// Checks what format 1 filed by today's rules, while the archive serves.

import { type Demographics, extendHistory, sameDemographics } from '@gantry/identity';
import type { Backfill, ServiceContext } from '@gantry/runtime';
import { atOnce } from '@gantry/runtime';
import { claimEarlierImages, lockStudyWithClaims } from '../correct/earlier-claims.ts';
import { settleStudy } from '../correct/settle.ts';
import { readDecisions } from '../files/decisions.ts';
import {
  adoptRuling,
  dropFromHistory,
  dropIdentityColumns,
  foldNameAgain,
  patientsAfter,
  retryUnclaimed,
  studyAfter,
} from '../index/earlier-images.ts';
import { findInstance } from '../index/instances.ts';
import { lockFacts } from '../index/locks.ts';
import { lockStudy } from '../index/studies.ts';

const DECISIONS = 100;

/** Folds names as they are folded now, and forgets those of someone whom an update replaced. */
const patients: Backfill = async (transaction, after) => {
  await lockFacts(transaction, 'change');
  const rows = await patientsAfter(transaction, Number(after));
  for (const row of rows) {
    if (/[^ -~]/.test(row.name)) await foldNameAgain(transaction, row);
    const kept = [...row.former, row].reduce<Demographics[]>(
      (history, one) => extendHistory(history, [one]),
      [],
    );
    const replaced = row.former.filter(
      (one) => !kept.some((other) => sameDemographics(one, other)),
    );
    if (replaced.length > 0) await dropFromHistory(transaction, row.fhirId, replaced);
  }
  return rows.at(-1)?.key.toString();
};

export function identitySteps(context: ServiceContext): Record<string, Backfill> {
  /** One study at a time, as facts and new images wait for it. */
  const eachStudy =
    (onlyUnclaimed: boolean): Backfill =>
    async (transaction, after) => {
      const study = await studyAfter(transaction, Number(after), onlyUnclaimed);
      if (!study) return undefined;
      await lockFacts(transaction, 'read');
      await lockStudy(transaction, study.uid);
      await claimEarlierImages(context, transaction, study.key);
      await settleStudy(context, transaction, study.uid, { cause: 'checked after an upgrade' });
      return String(study.key);
    };

  return {
    patients,

    /** What people have decided stands. Format 1 kept it only beside the files. */
    async rulings(transaction, after) {
      let count = 0;
      for await (const { key, images, ruling } of readDecisions(context.blobs, after)) {
        for (const name of ruling ? images : []) {
          const [uid = '', hash = ''] = name.split('/');
          const image = await findInstance(transaction, uid);
          if (
            !ruling ||
            image?.studyUid !== ruling.studyInstanceUid ||
            image.receivedSha256.toString('hex') !== hash
          )
            continue;
          await lockFacts(transaction, 'read');
          const study = await lockStudyWithClaims(context, transaction, image.studyUid);
          if (study)
            await adoptRuling(transaction, image.key, { ...ruling, patient: study.patient });
        }
        if (++count === DECISIONS) return key;
      }
      return undefined;
    },

    studies: eachStudy(false),

    /** What replicas of the earlier release filed while they were being replaced. */
    'recent studies': eachStudy(true),

    /** Today's rules may release what was held. */
    quarantine: atOnce(retryUnclaimed),
    'earlier columns': atOnce(dropIdentityColumns),
  };
}
