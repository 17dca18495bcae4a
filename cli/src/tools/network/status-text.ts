import { formatStatus, type Response, Status, statusKind } from '@gantry/dimse';

const NAMES = new Map<number, string>([
  [Status.Success, 'Success'],
  [Status.Pending, 'Pending'],
  [Status.PendingWithUnsupportedKeys, 'Pending: WarningUnsupportedOptionalKeys'],
  [Status.Cancel, 'Cancel: MatchingTerminatedDueToCancelRequest'],
  [Status.SopClassNotSupported, 'Refused: SOPClassNotSupported'],
  [Status.CoercionOfDataElements, 'Warning: CoercionOfDataElements'],
  [Status.ElementsDiscarded, 'Warning: ElementsDiscarded'],
  [Status.DataSetDoesNotMatchSopClassWarning, 'Warning: DataSetDoesNotMatchSOPClass'],
]);

/** A status by DCMTK's name for it. */
export function statusText(status: number, service: 'find' | 'store' = 'find'): string {
  const name = NAMES.get(status);
  if (name) return name;
  if ((status & 0xff00) === Status.OutOfResources) return 'Refused: OutOfResources';
  if ((status & 0xff00) === Status.DataSetDoesNotMatchSopClass)
    return 'Error: DataSetDoesNotMatchSOPClass';
  if ((status & 0xf000) === Status.UnableToProcess) {
    return service === 'find' ? 'Failed: UnableToProcess' : 'Error: CannotUnderstand';
  }
  return `Unknown Status: 0x${status.toString(16)}`;
}

/** What to warn of, if the operation failed. DCMTK is silent unless it is verbose. */
export function failureText({ status, errorComment }: Response): string | undefined {
  if (statusKind(status) !== 'failure') return undefined;
  return `the peer answered with status ${formatStatus(status)}${errorComment ? `: ${errorComment}` : ''}`;
}
