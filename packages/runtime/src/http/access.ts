import type { FastifyRequest } from 'fastify';
import type { AuditAction, AuditAgent, AuditEntity } from '../messages/audit-entry.ts';
import type { AuditKind } from '../messages/audit-kinds.ts';
import { HttpError } from './errors.ts';
import { type Grant, type Interaction, type Principal, Scope } from './scopes.ts';

/** Who may call a route. A route without one is refused when it is registered. */
export type AccessRule =
  /** Discovery documents and static files. Not audited. */
  | 'public'
  /** Any valid token; the handler decides with `request.principal.grant`. */
  | 'token'
  /** `gantry/operations.read` or `gantry/operations.write`. */
  | { operations: 'read' | 'write' }
  /**
   * A SMART scope. A patient's token passes only with `patientScoped`, and the handler must then
   * keep to `request.grant.patientId`.
   */
  | { resourceType: string; interaction: Interaction; patientScoped?: boolean };

/**
 * What the request's audit event will say. The handler adds to it; it is made durable before the
 * first byte of the response. A stream that meets patients later records them with `context.audit`.
 */
export interface RequestAudit {
  kind: AuditKind;
  action: AuditAction;
  agent: AuditAgent;
  reason?: string;
  patientIds: Set<string>;
  entities: AuditEntity[];
}

declare module 'fastify' {
  interface FastifyContextConfig {
    access?: AccessRule;
  }
  interface FastifyRequest {
    principal: Principal;
    grant: Grant;
    /** The reason, when a token with the `btg` scope breaks the glass. Audited on its own. */
    breakTheGlass?: string;
    audit: RequestAudit;
    /** The public scheme and authority, with no slash at the end, for links. */
    baseUrl: string;
  }
}

/** The options of an operator's route. */
export const OPERATIONS_READ = { config: { access: { operations: 'read' } } } as const;
export const OPERATIONS_WRITE = { config: { access: { operations: 'write' } } } as const;

export const BREAK_THE_GLASS_HEADER = 'x-break-the-glass-reason';

export function authorize(rule: Exclude<AccessRule, 'public'>, principal: Principal): Grant {
  if (rule === 'token') return { patientId: principal.patientId };
  if ('operations' in rule) {
    const scope = rule.operations === 'read' ? Scope.OperationsRead : Scope.OperationsWrite;
    if (!principal.has(scope)) throw new HttpError(403, `this needs the scope ${scope}`);
    return {};
  }
  const grant = principal.grant(rule.resourceType, rule.interaction);
  if (grant && (rule.patientScoped || !grant.patientId)) return grant;
  const example = `user/${rule.resourceType}.${rule.interaction}`;
  throw new HttpError(403, `this needs a scope such as ${example}`);
}

export function breakTheGlassReason(request: FastifyRequest): string | undefined {
  const header = request.headers[BREAK_THE_GLASS_HEADER];
  if (header === undefined) return undefined;
  if (!request.principal.has(Scope.BreakTheGlass)) {
    throw new HttpError(403, `breaking the glass needs the scope ${Scope.BreakTheGlass}`);
  }
  const reason = String(header).trim();
  if (!reason) throw new HttpError(400, `${BREAK_THE_GLASS_HEADER} is empty: give the reason`);
  return reason;
}
