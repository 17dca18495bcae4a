import { AuditServiceService, type SearchAuditEventsRequest } from '@gantry/proto';
import { GrpcError, type Interaction } from '@gantry/runtime';
import { status } from '@grpc/grpc-js';
import { outOfReach, requireGrant } from '../access/reach.ts';
import { auditQueryOf, emptyAuditQuery } from '../audit-events/query.ts';
import { auditEventOf, forPatient } from '../audit-events/resource.ts';
import type { Resource } from '../formats/json.ts';
import { refusal } from '../formats/outcome.ts';
import { unsupported } from '../search/criteria.ts';
import { pageSize } from '../search/paging.ts';
import { subsetter } from '../search/subset.ts';
import { bundleOf, pageLinks, searchEntry } from '../session/bundles.ts';
import type { Answer, Call, Session } from '../session/session.ts';
import { otherIdsOf } from '../store/aliases.ts';
import { absent } from './read.ts';

export interface AuditPage {
  events: Resource[];
  next?: string;
  total?: number;
}

/** A Consent does not hide the trail: it is how compliance with that Consent is checked. */
export async function auditPage(
  session: Session,
  request: SearchAuditEventsRequest,
  interaction: Interaction = 's',
): Promise<AuditPage> {
  const { patientId } = requireGrant(session.access, 'AuditEvent', interaction);
  const aboutOthers = request.patientIds.some((id) => id !== patientId);
  if (patientId && (aboutOthers || request.entityIds.length > 0)) {
    throw outOfReach(session.access, 'AuditEvent', interaction);
  }
  const patientIds = patientId ? [patientId] : request.patientIds;
  // The trail is never rewritten, so it names a patient by the id of the time.
  const otherIds = await otherIdsOf(session.database, patientIds);
  const query = { ...request, patientIds: [...patientIds, ...otherIds.keys()] };
  const page = await session.context.grpc
    .call('audit', AuditServiceService.searchAuditEvents, query)
    .catch((error) => {
      const isClients = error instanceof GrpcError && error.code === status.INVALID_ARGUMENT;
      throw isClients ? refusal(400, 'invalid', error.message) : error;
    });
  const events = page.events.map((event) => ({
    ...event,
    patientIds: [...new Set(event.patientIds.map((id) => otherIds.get(id) ?? id))],
  }));

  // Naming every patient of every event here would make each reading of the trail a larger one.
  for (const id of patientIds) session.audit.patientIds.add(id);
  for (const { id } of request.ids[0] ? events : []) {
    session.audit.entities.push({ type: 'resource', id: `AuditEvent/${id}` });
  }
  session.returned.characters += JSON.stringify(events).length;
  const shown = patientId ? events.map((event) => forPatient(event, patientId)) : events;
  return {
    events: shown.map((event) => auditEventOf(event, patientIds)),
    next: page.nextPageToken || undefined,
    total: page.total,
  };
}

export async function searchAuditEvents(session: Session, call: Call): Promise<Answer> {
  const { query } = call;
  session.audit.kind = 'audit-log-used';
  requireGrant(session.access, 'AuditEvent', 's');
  const sort = query.get('_sort') || '-date';
  if (!/^-?(date|_lastUpdated)$/.test(sort)) throw unsupported('AuditEvents sort only by date');
  if ([...query.keys()].some((name) => /^_(rev)?include/.test(name))) {
    throw unsupported('A search of AuditEvents includes nothing');
  }
  const subset = subsetter(query);
  const size = query.get('_summary') === 'count' ? 0 : pageSize(query);
  const request = auditQueryOf(query, session.timeZone);
  const page: AuditPage = request
    ? await auditPage(session, {
        ...request,
        pageSize: Math.max(size, 1),
        pageToken: query.get('_cursor') ?? '',
        oldestFirst: !sort.startsWith('-'),
        countTotal: size === 0 || query.get('_total') === 'accurate',
      })
    : { events: [] };

  const entries = page.events
    .slice(0, size)
    .map((event) => searchEntry(session.base, subset(event), 'match'));
  const isWhole = !page.next && !query.has('_cursor');
  const path = call.id ? call.path : 'AuditEvent';
  const more = {
    total: page.total ?? (isWhole ? page.events.length : undefined),
    link: pageLinks(session.base, { ...call, path }, size > 0 ? page.next : undefined),
  };
  return { status: 200, resource: bundleOf('searchset', entries, more) };
}

export async function readAuditEvent(session: Session, { id, query }: Call): Promise<Answer> {
  session.audit.kind = 'audit-log-used';
  const { events } = await auditPage(session, { ...emptyAuditQuery(), ids: [id] }, 'r');
  if (!events[0]) throw absent(session, 'AuditEvent', id, 'r');
  return { status: 200, resource: subsetter(query)(events[0]) };
}
