export type {
  Association,
  InstanceRequest,
  QueryRequest,
  StoreRequest,
} from './association/association.ts';
export type {
  Handler,
  Handlers,
  IncomingRequest,
  Reply,
  SubOperations,
} from './association/handlers.ts';
export type { Response } from './association/invoker.ts';
export { type ConnectOptions, connect } from './connect.ts';
export { AssociationError, type Outcome } from './errors.ts';
export { DEFAULT_LIMITS, type Limits } from './limits.ts';
export { type Command, type Operation, Priority } from './messages/command.ts';
export type { IncomingData } from './messages/incoming-data.ts';
export type { OutgoingData } from './messages/sender.ts';
export { AssociationRejectedError, Reject, type Rejection } from './negotiation/rejection.ts';
export * from './negotiation/terms.ts';
export {
  chooseTransferSyntax,
  UNCOMPRESSED,
  VERIFICATION,
} from './negotiation/transfer-syntax-choice.ts';
export {
  type Acceptance,
  type Refusal,
  type ServeOptions,
  type ServeOutcome,
  serveAssociation,
} from './serve.ts';
export * from './status.ts';
