import type { Command, Operation } from '../messages/command.ts';
import type { IncomingData } from '../messages/incoming-data.ts';
import type { OutgoingData } from '../messages/sender.ts';
import type { AcceptedContext } from '../negotiation/terms.ts';
import type { StatusDetail } from '../status.ts';
import type { Association } from './association.ts';

/** The counters of C-MOVE and C-GET. A count above 65535 is sent as 65535. */
export interface SubOperations {
  remaining?: number;
  completed?: number;
  failed?: number;
  warning?: number;
}

export interface Reply extends StatusDetail, SubOperations {
  status: number;
  /** Cut to 64 ASCII characters. */
  errorComment?: string;
  /** For an N-CREATE whose instance we named. Defaults to the request's. */
  sopInstanceUid?: string;
  data?: OutgoingData;
}

export interface IncomingRequest {
  association: Association;
  operation: Operation;
  context: AcceptedContext;
  messageId: number;
  /** The Affected or Requested SOP Class UID. It always equals the context's abstract syntax. */
  sopClassUid: string;
  /** The Affected or Requested SOP Instance UID, unchecked; empty if there is none. */
  sopInstanceUid: string;
  /** The other fields, such as `moveDestination`, `actionTypeId` and `moveOriginatorAeTitle`. */
  command: Command;
  /** Empty if there is no data set. What the handler leaves unread is discarded. */
  data: IncomingData;
  /** Aborted by a C-CANCEL, and when the association ends. */
  signal: AbortSignal;
  /** Sends a response, by default with status FF00. It waits while the peer is not reading. */
  pending(reply: Partial<Reply>): Promise<void>;
  /** Resolves once the final response has been sent (true), or could not be (false). */
  answered: Promise<boolean>;
}

/** Returns the final response, or throws a `StatusError`. */
export type Handler = (request: IncomingRequest) => Reply | Promise<Reply>;

/** An operation without a handler is answered with 0211, but C-ECHO with success. */
export type Handlers = { [Name in Operation]?: Handler } & {
  /** Told of each unexpected error of a handler. The peer gets a general failure status. */
  onError?(error: unknown, request: IncomingRequest): void;
};
