/** The roles of the association's requestor for one SOP class: PS3.7 D.3.3.4. */
export interface Roles {
  scu: boolean;
  scp: boolean;
}

export interface ContextProposal {
  abstractSyntax: string;
  transferSyntaxes: readonly string[];
  roles?: Roles;
}

export interface ProposedContext extends ContextProposal {
  id: number;
}

export interface AcceptedContext {
  id: number;
  abstractSyntax: string;
  transferSyntax: string;
  /** Absent without role selection: the requestor is then the SCU. */
  roles?: Roles;
}

/** PS3.8 table 9-18. */
export const ContextResult = {
  Accepted: 0,
  UserRejection: 1,
  NoReason: 2,
  AbstractSyntaxNotSupported: 3,
  TransferSyntaxesNotSupported: 4,
} as const;

/** The chosen transfer syntax (roles default to those proposed), or a `ContextResult`. */
export type ContextDecision = { transferSyntax: string; roles?: Roles } | { refused: number };

export interface RefusedContext extends ProposedContext {
  refused: number;
}

/** What a peer says of itself. The implementation fields are empty if it leaves them out. */
export interface Peer {
  implementationClassUid: string;
  implementationVersionName: string;
  /** 0 means no limit. */
  maxPduLength: number;
}

/** An asynchronous operations window, seen from the requestor. 0 means no limit. */
export interface OperationsWindow {
  invoked: number;
  performed: number;
}

export interface AssociationRequest {
  callingAeTitle: string;
  calledAeTitle: string;
  contexts: readonly ProposedContext[];
  peer: Peer;
  window?: OperationsWindow;
}

/** The result of a negotiation, seen from our side. */
export interface Terms {
  callingAeTitle: string;
  calledAeTitle: string;
  contexts: readonly AcceptedContext[];
  refusedContexts: readonly RefusedContext[];
  peer: Peer;
  /** How many of our requests may be outstanding. */
  maxInvoked: number;
  /** How many of the peer's requests are performed at once. */
  maxPerformed: number;
}

export const MAX_CONTEXTS = 128;
