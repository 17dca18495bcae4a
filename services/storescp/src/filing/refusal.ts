import { Status } from '@gantry/dimse';

const statuses = {
  'storage-failed': Status.OutOfResources,
  'limit-exceeded': Status.CannotUnderstand,
  unreadable: Status.CannotUnderstand,
  'class-not-accepted': Status.SopClassNotSupported,
  'uid-invalid': Status.DataSetDoesNotMatchSopClass,
  'uid-mismatch': Status.DataSetDoesNotMatchSopClass,
  'other-study': Status.DataSetDoesNotMatchSopClass,
  'patient-missing': Status.DataSetDoesNotMatchSopClass,
  'differing-duplicate': Status.DuplicateSopInstance,
  'append-forbidden': Status.NotAuthorized,
  'signature-required': Status.NotAuthorized,
  'unknown-instance': Status.NotAuthorized,
  'reference-forbidden': Status.NotAuthorized,
  interrupted: Status.ProcessingFailure,
} as const;

export type RefusalReason = keyof typeof statuses;

/** Why an object was not taken. The message is logged, so it never quotes a patient's data. */
export class Refusal extends Error {
  readonly reason: RefusalReason;
  readonly status: number;

  constructor(reason: RefusalReason, message: string, options?: ErrorOptions) {
    super(message, options);
    this.reason = reason;
    this.status = statuses[reason];
  }
}
