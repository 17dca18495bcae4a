import type { TraceContext } from '@gantry/runtime';
import type { Hiding, Hold } from '../filing/hold-reasons.ts';
import type { Sender } from '../filing/policy.ts';

export interface IngestOrigin {
  sender: Sender;
  /** Refuse an object of any other study. */
  studyInstanceUid?: string;
  /** The association that brings it. Default: the active span, as a transfer of one object. */
  transfer?: Transfer;
}

export interface Transfer {
  trace: TraceContext;
  /** Aborts when the association ends. */
  ended?: AbortSignal;
}

export interface IngestRequest extends IngestOrigin {
  /** What the command says the data set is; empty if only the data set says. */
  sopClassUid: string;
  sopInstanceUid: string;
  transferSyntaxUid: string;
  dataSet: AsyncIterable<Buffer>;
  /** What a file's own meta information said. It is copied, but the data set has the last word. */
  named?: { sopClassUid?: string; sopInstanceUid?: string };
}

export interface IngestResult {
  /** A DIMSE status. */
  status: number;
  outcome: 'stored' | 'duplicate' | 'quarantined' | 'refused';
  comment: string;
  /** Why it is in quarantine, if it is. */
  holdReason?: Hold['reason'];
  /** Why it is stored but not shown, if so. */
  hidden?: Hiding['reason'];
  /** Each is empty if the object was refused before it was known. */
  sopClassUid: string;
  sopInstanceUid: string;
  seriesInstanceUid: string;
  studyInstanceUid: string;
}
