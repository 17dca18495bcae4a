import type { ServiceContext, TraceContext } from '@gantry/runtime';
import type { Sender } from './ingest/policy.ts';

export interface IngestOrigin {
  sender: Sender;
  /** Refuse an object of any other study. */
  studyInstanceUid?: string;
  /** The association that brings it. Default: the active span, as a transfer of one object. */
  transfer?: Transfer;
}

export interface Transfer {
  trace: TraceContext;
  open: boolean;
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
  /** Each is empty if the object was refused before it was known. */
  sopClassUid: string;
  sopInstanceUid: string;
  seriesInstanceUid: string;
  studyInstanceUid: string;
}

/** The one way in, for every protocol. Unless it is refused, an object is durable on return. */
export interface Archive {
  context: ServiceContext;
  /** Images are arriving at this replica, so background work should hold back. */
  busy(): boolean;
  ingest(request: IngestRequest): Promise<IngestResult>;
  /** The same for a Part 10 file. */
  ingestFile(request: IngestOrigin & { file: AsyncIterable<Buffer> }): Promise<IngestResult>;
}
