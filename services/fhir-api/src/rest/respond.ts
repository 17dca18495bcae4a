import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Resource } from '../formats/json.ts';
import { negotiate, queryOf, serialise } from '../formats/media.ts';
import { refusal } from '../formats/outcome.ts';

export function requireFormat(request: FastifyRequest): void {
  if (negotiate(request)) return;
  throw refusal(406, 'not-supported', 'The answer can be FHIR R5 as JSON or XML, and nothing else');
}

export function sendResource(request: FastifyRequest, reply: FastifyReply, resource: Resource) {
  const pretty = queryOf(request).get('_pretty') === 'true';
  const { text, type } = serialise(resource, negotiate(request) ?? 'json', pretty);
  const vary = [reply.getHeader('vary'), 'accept'].filter(Boolean).join(', ');
  return reply.header('vary', vary).type(type).send(text);
}
