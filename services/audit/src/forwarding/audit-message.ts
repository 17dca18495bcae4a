import { isIP } from 'node:net';
import type { AuditEntity, AuditRecorded } from '@gantry/proto';
import { auditKinds, isAuditKind } from '@gantry/runtime';
import { type Attributes, escapeXml, xmlElement } from '@gantry/xml';

const element = (name: string, attributes: Attributes, ...children: string[]) =>
  xmlElement(name, attributes, children.join(''));

const coded = (name: string, code: string, codeSystemName: string, originalText: string) =>
  element(name, { 'csd-code': code, codeSystemName, originalText });

const idType = (code: string, system: string, text: string) =>
  coded('ParticipantObjectIDTypeCode', code, system, text);

const outcomeIndicators: Record<string, string> = { success: '0', refused: '4', failed: '8' };

function patientObject(id: string): string {
  const attributes = {
    ParticipantObjectID: `Patient/${id}`,
    ParticipantObjectTypeCode: '1',
    ParticipantObjectTypeCodeRole: '1',
  };
  return element(
    'ParticipantObjectIdentification',
    attributes,
    idType('2', 'RFC-3881', 'Patient Number'),
    element('ParticipantObjectName', {}),
  );
}

function entityObject({ type, id, details }: AuditEntity): string {
  const attributes = {
    ParticipantObjectID: id,
    ParticipantObjectTypeCode: '2',
    ParticipantObjectTypeCodeRole: type === 'query' ? '24' : '3',
  };
  return element(
    'ParticipantObjectIdentification',
    attributes,
    type === 'study'
      ? idType('110180', 'DCM', 'Study Instance UID')
      : idType(type, '99GANTRY', type),
    element('ParticipantObjectName', {}),
    ...Object.entries(details).map(([name, value]) =>
      element('ParticipantObjectDetail', {
        type: name,
        value: Buffer.from(value).toString('base64'),
      }),
    ),
  );
}

/** The event as a DICOM audit message: PS3.15 A.5.1. */
export function auditMessage(event: AuditRecorded, siteName: string): string {
  const { code, display } =
    auditKinds[isAuditKind(event.kind) ? event.kind : 'application-activity'];
  const address = event.agent?.address || undefined;
  const identification = {
    EventActionCode: event.action,
    EventDateTime: event.recordedAt?.toISOString(),
    EventOutcomeIndicator: outcomeIndicators[event.outcome] ?? '8',
  };
  return element(
    'AuditMessage',
    {},
    element(
      'EventIdentification',
      identification,
      coded('EventID', code, 'DCM', display),
      coded('EventTypeCode', event.kind, '99GANTRY', event.kind),
      event.reason && element('EventOutcomeDescription', {}, escapeXml(event.reason)),
    ),
    element('ActiveParticipant', {
      UserID: event.agent?.name || 'unknown',
      UserIsRequestor: 'true',
      NetworkAccessPointID: address,
      NetworkAccessPointTypeCode: address && (isIP(address) ? '2' : '1'),
    }),
    element('ActiveParticipant', { UserID: event.service, UserIsRequestor: 'false' }),
    element(
      'AuditSourceIdentification',
      { AuditEnterpriseSiteID: siteName, AuditSourceID: `gantry/${event.service}` },
      element('AuditSourceTypeCode', { 'csd-code': '4' }),
    ),
    ...event.patientIds.map(patientObject),
    ...event.entities.map(entityObject),
    entityObject({ type: 'audit-event', id: event.id, details: { traceId: event.traceId } }),
  );
}
