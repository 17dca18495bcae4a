export { imagingStudyResourceId, patientResourceId, resourceId } from '@gantry/identity';
export { SpanKind } from '@opentelemetry/api';
export * from './batcher.ts';
export {
  type BlobEntry,
  BlobNotFoundError,
  type BlobSource,
  type BlobStore,
  type ByteRange,
} from './blobs/blob-store.ts';
export type * from './configuration/live-site.ts';
export { expiryOf } from './configuration/reloading.ts';
export * from './configuration/secrets.ts';
export * from './database/database.ts';
export * from './database/errors.ts';
export type { JobRequest } from './database/job-requests.ts';
export * from './database/migrations.ts';
export * from './database/sql.ts';
export type { Admission, Caller, DeviceRefusal, Devices } from './devices/admission.ts';
export type { AuditTrail } from './events/audit-trail.ts';
export type { EventHandler, Received, Shortcut, Subscriptions } from './events/consumer.ts';
export * from './grpc/client.ts';
export * from './grpc/errors.ts';
export type { Grpc, Handlers, MutualTls } from './grpc/grpc.ts';
export {
  type AccessRule,
  BREAK_THE_GLASS_HEADER,
  OPERATIONS_READ,
  OPERATIONS_WRITE,
  type RequestAudit,
} from './http/access.ts';
export { HttpError, sendProblem, toHttpError } from './http/errors.ts';
export { discoverIssuer } from './http/issuer.ts';
export * from './http/local-issuer.ts';
export * from './http/paging.ts';
export * from './http/scopes.ts';
export * from './jobs/backfills.ts';
export * from './jobs/job.ts';
export {
  ANY_STATE,
  type ErasedPatient,
  type Eraser,
  type Holding,
  holdingIn,
  type Page,
  type Publisher,
  REPUBLISH,
  type State,
  stateOf,
} from './jobs/own-state.ts';
export { jobStates } from './jobs/table.ts';
export * from './loop.ts';
export type { AuditAction, AuditAgent, AuditEntity, AuditEntry } from './messages/audit-entry.ts';
export * from './messages/audit-kinds.ts';
export type { EventPayloads, EventType } from './messages/catalogue.ts';
export { encodeEvent } from './messages/envelope.ts';
export type { Connection, ConnectionHandler } from './network/listener.ts';
export * from './network/request.ts';
export * from './patients/copy.ts';
export * from './patients/events.ts';
export * from './patients/holding.ts';
export * from './patients/queries.ts';
export * from './preferring.ts';
export type * from './service.ts';
export * from './telemetry/log.ts';
export type { Meter } from './telemetry/metrics.ts';
export * from './telemetry/tracer.ts';
