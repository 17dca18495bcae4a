import type { FastifyInstance } from 'fastify';
import { FHIR_PATH, type Server } from '../../session/session.ts';
import { notificationKeys } from '../../subscriptions/signature.ts';
import { requireFormat, sendResource } from '../respond.ts';
import { capabilityStatement } from './capabilities.ts';
import { smartConfiguration } from './smart.ts';

const REMEMBER_MS = 10_000;

/** These routes need no token, so a request must not always cost a call to another system. */
function remembered<Value>(read: () => Promise<Value>) {
  let last: { value: Promise<Value>; until: number } | undefined;
  const get = () => {
    if (!last || last.until < Date.now()) last = { value: read(), until: Date.now() + REMEMBER_MS };
    return last.value;
  };
  const forget = () => {
    last = undefined;
  };
  return { get, forget };
}

export function discoveryRoutes(app: FastifyInstance, { context }: Server): void {
  const { site, grpc } = context;
  const options = { config: { access: 'public' } } as const;
  const smart = remembered(() => smartConfiguration(site.current.spec.oidc, context.secrets));
  const keys = remembered(() => notificationKeys(grpc));
  site.onChange(smart.forget);

  app.get(`${FHIR_PATH}/metadata`, options, async (request, reply) => {
    requireFormat(request);
    const statement = capabilityStatement(request.baseUrl + FHIR_PATH, site.current.name);
    return sendResource(request, reply, statement);
  });
  app.get(`${FHIR_PATH}/.well-known/smart-configuration`, options, smart.get);
  app.get('/.well-known/smart-configuration', options, smart.get);
  app.get(`${FHIR_PATH}/.well-known/jwks.json`, options, keys.get);
}
