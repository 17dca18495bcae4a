import { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { AuditTrail } from '../events/audit-trail.ts';
import type { AuditAction } from '../messages/audit-entry.ts';
import type { TraceContext } from '../telemetry/tracer.ts';
import type { RequestAudit } from './access.ts';

const actions: Record<string, AuditAction> = {
  GET: 'R',
  HEAD: 'R',
  POST: 'C',
  PUT: 'U',
  PATCH: 'U',
  DELETE: 'D',
};

export function newRequestAudit(method: string, address: string): RequestAudit {
  return {
    kind: 'http-access',
    action: actions[method] ?? 'E',
    agent: { type: 'user', name: 'anonymous', address },
    patientIds: new Set(),
    entities: [],
  };
}

/** Resolves when the request's audit events are durable; until then, no answer may leave. */
export async function auditRequest(
  trail: AuditTrail,
  { audit, method, url, breakTheGlass }: FastifyRequest,
  { statusCode }: FastifyReply,
  trace: TraceContext,
): Promise<void> {
  const details = { status: String(statusCode) };
  const entities = [{ type: 'route', id: `${method} ${url}`, details } as const, ...audit.entities];
  const outcome = statusCode < 400 ? 'success' : statusCode < 500 ? 'refused' : 'failed';
  const entry = { ...audit, entities, outcome } as const;
  await Promise.all([
    trail.record(entry, trace),
    breakTheGlass &&
      trail.record({ ...entry, kind: 'break-the-glass', reason: breakTheGlass }, trace),
  ]);
}

export function discard(payload: unknown): void {
  if (payload instanceof Readable) payload.destroy();
}
