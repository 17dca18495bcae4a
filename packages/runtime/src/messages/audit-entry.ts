import { randomUUID } from 'node:crypto';
import { activeTraceContext, type TraceContext, traceIdOf } from '../telemetry/tracer.ts';
import type { AuditKind } from './audit-kinds.ts';
import { type Envelope, envelopeOf } from './envelope.ts';

export type AuditAction = 'C' | 'R' | 'U' | 'D' | 'E';

export interface AuditAgent {
  type: 'user' | 'device' | 'application' | 'service';
  name: string;
  address?: string;
}

export interface AuditEntity {
  /** A resource's id is `Type/id`; that of a study, a series or an instance is its UID. */
  type: 'resource' | 'study' | 'series' | 'instance' | 'message' | 'query' | 'route';
  id: string;
  details?: Record<string, string>;
}

export interface AuditEntry {
  kind: AuditKind;
  action: AuditAction;
  /** Default: success. */
  outcome?: 'success' | 'refused' | 'failed';
  reason?: string;
  /** Default: the service itself. */
  agent?: AuditAgent;
  /** The ids of Patient resources, from `patientResourceId`. */
  patientIds?: Iterable<string>;
  entities?: readonly AuditEntity[];
}

export function auditEvent(
  service: string,
  entry: AuditEntry,
  traceContext: TraceContext = activeTraceContext(),
): Envelope {
  const patientIds = [...new Set(entry.patientIds)];
  const { type, name, address = '' } = entry.agent ?? { type: 'service', name: service };
  const event = {
    id: randomUUID(),
    recordedAt: new Date(),
    service,
    kind: entry.kind,
    action: entry.action,
    outcome: entry.outcome ?? 'success',
    reason: entry.reason ?? '',
    agent: { type, name, address },
    patientIds,
    entities: (entry.entities ?? []).map((entity) => ({
      ...entity,
      details: entity.details ?? {},
    })),
    traceId: traceIdOf(traceContext),
  };
  return envelopeOf('AuditRecorded', patientIds[0] ?? '', event, traceContext);
}
