import { status } from '@grpc/grpc-js';

/** Thrown by a handler to choose its status, and by a client when a call fails. */
export class GrpcError extends Error {
  override name = 'GrpcError';

  constructor(
    readonly code: status,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The other service is down or slow, so the same call may work later. */
export function isGrpcOutage(error: unknown): boolean {
  const outages = [status.UNAVAILABLE, status.DEADLINE_EXCEEDED, status.CANCELLED];
  return error instanceof GrpcError && outages.includes(error.code);
}
