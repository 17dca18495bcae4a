import { STATUS_CODES } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ZodError } from 'zod';
import { isTransient } from '../database/errors.ts';
import { isGrpcOutage } from '../grpc/errors.ts';

/** Its message goes to the client and to the audit trail, never to the log. */
export class HttpError extends Error {
  override name = 'HttpError';

  constructor(
    readonly statusCode: number,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** What a client may be told of any error. A failed zod `parse` is its own bad request. */
export function toHttpError(cause: unknown): HttpError {
  if (cause instanceof HttpError) return cause;
  if (cause instanceof ZodError) {
    const faults = cause.issues.map(({ path, message }) => `${path.join('.')}: ${message}`);
    return new HttpError(400, faults.join('; '), { cause });
  }
  if (isTransient(cause) || isGrpcOutage(cause)) {
    return new HttpError(503, 'a service that this request needs is unavailable', { cause });
  }
  const { statusCode, message } = Object(cause);
  if (statusCode >= 400 && statusCode < 500) return new HttpError(statusCode, message, { cause });
  return new HttpError(500, 'the request failed; the log has the cause under its trace ID', {
    cause,
  });
}

export const PROBLEM_TYPE = 'application/problem+json';

/** RFC 9457. */
export function problemOf({ statusCode, message }: HttpError): string {
  const title = STATUS_CODES[statusCode];
  return JSON.stringify({ type: 'about:blank', title, status: statusCode, detail: message });
}

export function sendProblem(cause: unknown, _request: FastifyRequest, reply: FastifyReply): void {
  const error = toHttpError(cause);
  reply.code(error.statusCode).type(PROBLEM_TYPE).send(problemOf(error));
}
