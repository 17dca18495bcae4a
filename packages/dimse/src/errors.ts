/** Why the service provider aborts: PS3.8 table 9-26. */
export const AbortReason = {
  NotSpecified: 0,
  UnrecognizedPdu: 1,
  UnexpectedPdu: 2,
  InvalidParameterValue: 6,
} as const;

/** The peer sent bytes that PS3.7 or PS3.8 does not allow, or that exceed a limit. */
export class ProtocolError extends Error {
  override name = 'ProtocolError';
  readonly reason: number;

  constructor(message: string, reason: number = AbortReason.InvalidParameterValue) {
    super(message);
    this.reason = reason;
  }
}

/** How an association ended. `detail` is a sentence for the operator, without patient data. */
export interface Outcome {
  end:
    | 'released'
    | 'rejected'
    | 'aborted-by-peer'
    | 'aborted'
    | 'disconnected'
    | 'timeout'
    | 'protocol-error'
    | 'drained';
  detail: string;
}

/** The association ended, or never began, while something was waiting on it. */
export class AssociationError extends Error {
  override name = 'AssociationError';
  readonly outcome: Outcome;

  constructor(outcome: Outcome) {
    super(outcome.detail);
    this.outcome = outcome;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
