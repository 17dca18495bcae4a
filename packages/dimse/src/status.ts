/** DIMSE status codes: PS3.7 annex C, and the service classes of PS3.4. */
export const Status = {
  Success: 0x0000,
  Pending: 0xff00,
  PendingWithUnsupportedKeys: 0xff01,
  Cancel: 0xfe00,

  AttributeListError: 0x0107,
  AttributeValueOutOfRange: 0x0116,
  CoercionOfDataElements: 0xb000,
  SubOperationsCompleteWithFailures: 0xb000,
  ElementsDiscarded: 0xb006,
  DataSetDoesNotMatchSopClassWarning: 0xb007,

  NoSuchAttribute: 0x0105,
  InvalidAttributeValue: 0x0106,
  ProcessingFailure: 0x0110,
  DuplicateSopInstance: 0x0111,
  NoSuchSopInstance: 0x0112,
  NoSuchEventType: 0x0113,
  NoSuchArgument: 0x0114,
  InvalidArgumentValue: 0x0115,
  InvalidSopInstance: 0x0117,
  NoSuchSopClass: 0x0118,
  ClassInstanceConflict: 0x0119,
  MissingAttribute: 0x0120,
  MissingAttributeValue: 0x0121,
  SopClassNotSupported: 0x0122,
  NoSuchAction: 0x0123,
  NotAuthorized: 0x0124,
  DuplicateInvocation: 0x0210,
  UnrecognizedOperation: 0x0211,
  MistypedArgument: 0x0212,
  ResourceLimitation: 0x0213,
  OutOfResources: 0xa700,
  UnableToCalculateMatches: 0xa701,
  UnableToPerformSubOperations: 0xa702,
  MoveDestinationUnknown: 0xa801,
  DataSetDoesNotMatchSopClass: 0xa900,
  IdentifierDoesNotMatchSopClass: 0xa900,
  CannotUnderstand: 0xc000,
  UnableToProcess: 0xc000,
} as const;

export type StatusKind = 'success' | 'pending' | 'cancel' | 'warning' | 'failure';

const GENERAL_WARNINGS = [0x0001, Status.AttributeListError, Status.AttributeValueOutOfRange];

export function statusKind(status: number): StatusKind {
  if (status === Status.Success) return 'success';
  if (status === Status.Pending || status === Status.PendingWithUnsupportedKeys) return 'pending';
  if (status === Status.Cancel) return 'cancel';
  return status >> 12 === 0xb || GENERAL_WARNINGS.includes(status) ? 'warning' : 'failure';
}

/** Four hexadecimal digits, as the standard writes a status: `A700`. */
export function formatStatus(status: number): string {
  return status.toString(16).toUpperCase().padStart(4, '0');
}

export interface StatusDetail {
  errorId?: number;
  offendingElements?: readonly number[];
  attributeIdentifiers?: readonly number[];
}

/** Thrown by a handler to answer with this status. The message becomes the Error Comment. */
export class StatusError extends Error {
  override name = 'StatusError';
  readonly status: number;
  readonly detail: StatusDetail;

  constructor(status: number, comment: string, detail: StatusDetail = {}) {
    super(comment);
    this.status = status;
    this.detail = detail;
  }
}
