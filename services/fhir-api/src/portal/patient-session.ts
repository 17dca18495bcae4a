import { HttpError, type Interaction, Principal } from '@gantry/runtime';
import type { FastifyRequest } from 'fastify';
import { type Server, sessionOf } from '../session/session.ts';

export const patientAccess = (resourceType: string, interaction: Interaction) =>
  ({ resourceType, interaction, patientScoped: true }) as const;

/** In the portal only `patient/` scopes count, whatever else the token carries. */
export function patientSession(server: Server, request: FastifyRequest) {
  const { subject, scopes, patientId } = request.principal;
  const own = scopes.filter((scope) => scope.startsWith('patient/'));
  if (!patientId || own.length === 0) {
    throw new HttpError(403, 'the portal needs a token with a patient claim and patient/ scopes');
  }
  const principal = new Principal(subject, own, patientId);
  return { session: sessionOf(server, request, { principal }), patientId };
}
