// Every interaction and operation. HTTP, Bundles and the CapabilityStatement all read this table.

import { isServed, isStored } from '../definitions/parameters.ts';
import { refusal } from '../formats/outcome.ts';
import { isId } from '../formats/references.ts';
import { readAuditEvent, searchAuditEvents } from '../interactions/audit-events.ts';
import { everything } from '../interactions/everything.ts';
import { history, instanceHistory } from '../interactions/history.ts';
import { read, readVersion } from '../interactions/read.ts';
import { searchCompartment, searchSystem, searchType } from '../interactions/search.ts';
import { startExport } from '../interactions/start-export.ts';
import { subscriptionEvents, subscriptionStatus } from '../interactions/subscription-status.ts';
import { operationQuery, validateOperation } from '../interactions/validate.ts';
import { createOrUpdate, patch, remove } from '../interactions/write.ts';
import {
  type Answer,
  type Call,
  type Session,
  type WritingSession,
  writing,
} from '../session/session.ts';

type Handler = (session: Session, call: Call) => Promise<Answer>;

export interface Route {
  methods: readonly string[];
  /** Below the base. `:type` is any stored type. */
  pattern: string;
  /** An interaction's code, or an operation's name with its `$`. */
  name: string;
  handle: Handler;
}

const route = (methods: string, pattern: string, name: string, handle: Handler): Route => ({
  methods: methods.split(' '),
  pattern,
  name,
  handle,
});

const writes =
  (handle: (session: WritingSession, call: Call) => Promise<Answer>): Handler =>
  (session, call) =>
    writing(session, (within) => handle(within, call));

const operation = (pattern: string, handle: Handler) =>
  route('GET POST', pattern, pattern.replace(/.*\//, ''), (session, call) =>
    handle(session, { ...call, query: operationQuery(call) }),
  );

const auditOfPatient: Handler = (session, call) =>
  searchAuditEvents(session, {
    ...call,
    query: new URLSearchParams([['patient', call.id], ...call.query]),
  });

export const routes: readonly Route[] = [
  route('GET', '', 'search-system', searchSystem),
  route('POST', '_search', 'search-system', searchSystem),
  route('GET', '_history', 'history-system', history),
  operation('$export', startExport),
  operation('Patient/$export', startExport),
  operation('Patient/:id/$export', startExport),
  operation('Group/:id/$export', startExport),
  operation('Patient/:id/$everything', everything),
  operation('Subscription/$status', subscriptionStatus),
  operation('Subscription/:id/$status', subscriptionStatus),
  operation('Subscription/:id/$events', subscriptionEvents),
  route('GET', 'AuditEvent', 'search-type', searchAuditEvents),
  route('POST', 'AuditEvent/_search', 'search-type', searchAuditEvents),
  route('GET', 'AuditEvent/:id', 'read', readAuditEvent),
  route('POST', 'AuditEvent/$validate', '$validate', validateOperation),
  route('GET', 'Patient/:id/AuditEvent', 'search-compartment', auditOfPatient),
  route('GET', 'Patient/:id/:type', 'search-compartment', searchCompartment),
  route('POST', 'Patient/:id/:type/_search', 'search-compartment', searchCompartment),
  route('GET', ':type', 'search-type', searchType),
  route('POST', ':type/_search', 'search-type', searchType),
  route('GET', ':type/_history', 'history-type', history),
  route('POST', ':type', 'create', writes(createOrUpdate)),
  route('PUT', ':type', 'update', writes(createOrUpdate)),
  route('PATCH', ':type', 'patch', writes(patch)),
  route('DELETE', ':type', 'delete', writes(remove)),
  route('POST', ':type/$validate', '$validate', validateOperation),
  route('GET', ':type/:id', 'read', read),
  route('PUT', ':type/:id', 'update', writes(createOrUpdate)),
  route('PATCH', ':type/:id', 'patch', writes(patch)),
  route('DELETE', ':type/:id', 'delete', writes(remove)),
  route('POST', ':type/:id/$validate', '$validate', validateOperation),
  route('GET', ':type/:id/_history', 'history-instance', instanceHistory),
  route('GET', ':type/:id/_history/:version', 'vread', readVersion),
];

const fits: Record<string, ((segment: string) => boolean) | undefined> = {
  ':type': isStored,
  ':id': isId,
  ':version': isId,
};

const patterns = routes.map((one) => ({ route: one, parts: one.pattern.split('/') }));

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

/** The route of a URL below the base, and what the URL gives to the call. */
export function resolve(method: string, url: string) {
  const [, rawPath = '', search] = /^\/?([^?]*?)\/?(?:\?(.*))?$/s.exec(url) ?? [];
  const segments = rawPath.split('/').map(decoded);
  const path = segments.join('/');
  const fitting = patterns.filter(
    ({ parts }) =>
      parts.length === segments.length &&
      segments.every((segment, at) => fits[parts[at] ?? '']?.(segment) ?? parts[at] === segment),
  );
  const found = fitting.find((one) => one.route.methods.includes(method));
  if (!found) throw noRoute(method, path, fitting.length > 0);

  const value = (name: string) => segments[found.parts.indexOf(name)] ?? '';
  const [first = ''] = segments;
  const call = {
    method,
    path,
    type: value(':type') || (isServed(first) ? first : ''),
    id: value(':id'),
    version: value(':version'),
    query: new URLSearchParams(search),
  };
  return { route: found.route, call };
}

function noRoute(method: string, path: string, pathExists: boolean) {
  const [type = '', id = ''] = path.split('/');
  if (pathExists) {
    const reason = type === 'AuditEvent' ? 'AuditEvents are read-only' : `${path} has no ${method}`;
    return refusal(405, 'not-supported', reason);
  }
  if (/^[A-Z]/.test(type) && !isServed(type)) {
    return refusal(404, 'not-supported', `This server has no resource type ${type}`);
  }
  if (method === 'PUT' && !isId(id)) {
    return refusal(400, 'value', 'An id is 1 to 64 letters, digits, "-" and "."');
  }
  return refusal(404, 'not-found', `There is no interaction or operation at ${path}`);
}
