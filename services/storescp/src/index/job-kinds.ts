// Later work. Lower layers queue it by these names, and `jobs/` does it.

import type { Transaction } from '@gantry/runtime';

export const JobKinds = {
  /** The subject of these four is a Series Instance UID. */
  Sign: 'sign',
  Compress: 'compress',
  Announce: 'announce',
  Forward: 'forward',
  /** The subject of these two is a Study Instance UID. */
  CheckStudy: 'check-study',
  ReleaseHeld: 'release-held',
  /** The subject is the key of a request. */
  Commit: 'commit',
  /** The subject is the id of a Consent. */
  KeepConsent: 'keep-consent',
  /** The subject of these two is the id of a change. */
  Change: 'change',
  SendNote: 'send-note',
  /** The subject of these two is the id of a pull. */
  Pull: 'pull',
  Prefetch: 'prefetch',
  /** The subject is the id of an erasure. */
  Erase: 'erase',
  Retention: 'retention',
  EmptyBin: 'empty-bin',
  Scrub: 'scrub',
  RecheckDamaged: 'recheck-damaged',
} as const;

export function queueAnnouncement(transaction: Transaction, seriesUid: string): void {
  transaction.queue({ kind: JobKinds.Announce, subject: seriesUid });
}

export function queueSigning(transaction: Transaction, seriesUid: string, delaySeconds = 0): void {
  transaction.queue({ kind: JobKinds.Sign, subject: seriesUid, delaySeconds });
}

/** Has a study decided again, after asking the worklist for its order. */
export function queueStudyCheck(transaction: Transaction, studyUid: string): void {
  transaction.queue({ kind: JobKinds.CheckStudy, subject: studyUid, reschedule: true });
}
