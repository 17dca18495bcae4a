import type { AuditEntity, AuditRecorded } from '@gantry/proto';
import { auditKinds, imagingStudyResourceId, isAuditKind } from '@gantry/runtime';
import { uidIdentifier } from '../formats/codes.ts';
import { type JsonObject, type Resource, withoutEmpty } from '../formats/json.ts';
import { mapTexts } from '../formats/references.ts';

const KIND_SYSTEM = 'https://gantry.health/fhir/CodeSystem/audit-kind';
const OUTCOME_SYSTEM = 'http://terminology.hl7.org/CodeSystem/audit-event-outcome';
const TRACE_SYSTEM = 'https://www.w3.org/TR/trace-context/#trace-id';

export const outcomeCodes: Record<string, string | undefined> = {
  success: '0',
  refused: '4',
  failed: '8',
};

function whatOf({ type, id }: AuditEntity): JsonObject {
  if (type === 'resource') return { reference: id };
  if (type === 'study') {
    return {
      reference: `ImagingStudy/${imagingStudyResourceId(id)}`,
      identifier: uidIdentifier(id),
    };
  }
  if (type === 'series' || type === 'instance') return { identifier: uidIdentifier(id) };
  return type === 'message' ? { identifier: { value: id } } : { display: id };
}

const entityOf = (entity: AuditEntity): JsonObject => ({
  what: whatOf(entity),
  role: { text: entity.type },
  detail: Object.entries(entity.details)
    .filter(([, value]) => value.trim())
    .map(([name, value]) => ({ type: { text: name }, valueString: value })),
});

/** A patient learns who did what and when, but nothing that could be about another patient. */
export function forPatient(event: AuditRecorded, patientId: string): AuditRecorded {
  const alone = event.patientIds.length === 1;
  const entities = event.entities.filter(({ type }) => alone && /^(resource|study)$/.test(type));
  return {
    ...event,
    patientIds: [patientId],
    reason: event.kind === 'break-the-glass' && alone ? event.reason : '',
    agent: event.agent && { ...event.agent, address: '' },
    entities: entities.map((entity) => ({ ...entity, details: {} })),
  };
}

/** `patient` holds one of the event's patients, one of `preferred` if it can; the rest are entities. */
export function auditEventOf(event: AuditRecorded, preferred: readonly string[] = []): Resource {
  const { kind, agent, patientIds, traceId } = event;
  const patientId = patientIds.find((id) => preferred.includes(id)) ?? patientIds[0];
  const named = new Set(event.entities.map(({ id }) => id));
  const otherPatients = patientIds
    .filter((id) => id !== patientId && !named.has(`Patient/${id}`))
    .map((id) => ({ type: 'resource', id: `Patient/${id}`, details: {} }));
  const name = agent?.name.trim() || 'unknown';
  const trace = { what: { identifier: { system: TRACE_SYSTEM, value: traceId } } };
  const resource = withoutEmpty({
    resourceType: 'AuditEvent',
    id: event.id,
    meta: { lastUpdated: event.recordedAt?.toISOString() },
    category: [{ coding: [isAuditKind(kind) ? auditKinds[kind] : {}] }],
    code: { coding: [{ system: KIND_SYSTEM, code: kind }] },
    action: event.action,
    recorded: event.recordedAt?.toISOString(),
    outcome: {
      code: { system: OUTCOME_SYSTEM, code: outcomeCodes[event.outcome] ?? '8' },
      detail: [{ text: event.reason }],
    },
    patient: patientId && { reference: `Patient/${patientId}` },
    agent: [
      {
        type: { text: agent?.type },
        who: { identifier: { value: name }, display: name },
        requestor: true,
        networkString: agent?.address,
      },
    ],
    source: { observer: { display: event.service } },
    entity: [...[...event.entities, ...otherPatients].map(entityOf), traceId ? trace : {}],
  });
  // What a refused peer sent may hold anything.
  return mapTexts(resource, (text) => text.replace(/[^\t\n\r -\uFFFF]/g, '\uFFFD'));
}
