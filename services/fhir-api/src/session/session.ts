import type { Queryable, RequestAudit, ServiceContext, Transaction } from '@gantry/runtime';
import type { FastifyRequest } from 'fastify';
import type { Access } from '../access/reach.ts';
import type { Json, Resource } from '../formats/json.ts';
import type { SearchScope } from '../search/criteria.ts';
import { withSiteAddress } from '../store/built-in.ts';
import type { ResourceStore } from '../store/store.ts';
import { addressOf, resourceOf, type Stored } from '../store/stored.ts';

export const FHIR_PATH = '/fhir/r5';

/** The parts of the running service. */
export interface Server {
  context: ServiceContext;
  store: ResourceStore;
}

/** One HTTP request: who asks, and what the audit trail will say of it. */
export interface Session extends Server, SearchScope {
  audit: RequestAudit;
  /** The size of the resources that the response holds so far. */
  returned: { characters: number };
  /** The transaction, when there is one. */
  database: Queryable;
}

export interface WritingSession extends Session {
  transaction: Transaction;
  /** Work that must see all the writes of the transaction. */
  afterWrites: (() => Promise<void>)[];
}

/** As much of a session as work needs that no request asked for. */
export type Work = Pick<WritingSession, 'context' | 'transaction' | 'timeZone'>;

/** One interaction, from HTTP or from an entry of a Bundle. */
export interface Call {
  method: string;
  /** Below the base, without the query. */
  path: string;
  type: string;
  id: string;
  version: string;
  query: URLSearchParams;
  body?: Json;
  ifMatch?: string;
  ifNoneMatch?: string;
  ifNoneExist?: string;
  ifModifiedSince?: string;
  prefer?: string;
  /** The id that a transaction chose in advance, so that other entries could refer to it. */
  assignedId?: string;
}

export interface Answer {
  status: number;
  resource?: Resource;
  /** The version that the ETag names. */
  stored?: Stored;
  location?: string;
  headers?: Record<string, string>;
}

export function sessionOf(server: Server, request: FastifyRequest, access?: Access): Session {
  return {
    ...server,
    access: access ?? {
      principal: request.principal,
      breaksTheGlass: Boolean(request.breakTheGlass),
    },
    base: request.baseUrl + FHIR_PATH,
    timeZone: server.context.site.current.spec.timeZone,
    audit: request.audit,
    returned: { characters: 0 },
    database: server.context.database,
  };
}

export const callOf = (parts: Partial<Call>): Call => ({
  method: 'GET',
  path: '',
  type: '',
  id: '',
  version: '',
  query: new URLSearchParams(),
  ...parts,
});

/** Runs in the session's transaction, or in a new one. */
export function writing<Result>(
  session: Session | WritingSession,
  work: (session: WritingSession) => Promise<Result>,
): Promise<Result> {
  if ('transaction' in session) return work(session);
  return session.context.database.transaction(async (transaction) => {
    const afterWrites: WritingSession['afterWrites'] = [];
    const result = await work({ ...session, database: transaction, transaction, afterWrites });
    for (const step of afterWrites) await step();
    return result;
  });
}

/** Names a resource and its patients in the request's audit event. */
export function noteAccess({ audit }: Session, stored: Pick<Stored, 'type' | 'id' | 'patientIds'>) {
  for (const id of stored.patientIds) audit.patientIds.add(id);
  audit.entities.push({ type: 'resource', id: addressOf(stored) });
}

/** The only way from a stored version into a response, so that nothing leaves unaudited. */
export function disclose(session: Session, stored: Stored): Resource | undefined {
  noteAccess(session, stored);
  session.returned.characters += stored.content?.length ?? 0;
  const resource = resourceOf(stored);
  return resource && withSiteAddress(resource, session.base);
}
