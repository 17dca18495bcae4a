import { files } from '@gantry/console';
import { discoverIssuer, type ServiceContext } from '@gantry/runtime';

const PUBLIC = { config: { access: 'public' } } as const;

async function signInSettings({ site, secrets }: ServiceContext) {
  const { oidc } = site.current.spec;
  if (!oidc) return undefined;
  const provider = await discoverIssuer(oidc.issuer, await secrets.authority(oidc));
  return {
    clientId: oidc.consoleClientId,
    audience: oidc.audience,
    authorizationEndpoint: provider.authorization_endpoint,
    tokenEndpoint: provider.token_endpoint,
  };
}

/** The page may talk to this origin and to the identity provider's token endpoint, and no other. */
async function contentPolicy(context: ServiceContext): Promise<string> {
  const tokenEndpoint = (await signInSettings(context).catch(() => undefined))?.tokenEndpoint;
  return [
    "default-src 'none'",
    "script-src 'self'",
    // A rendered report, in its sandboxed frame, brings its own style.
    "style-src 'self' 'unsafe-inline'",
    'img-src blob: data:',
    `connect-src 'self' ${tokenEndpoint ? new URL(tokenEndpoint).origin : ''}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

export function registerConsole(context: ServiceContext): void {
  const { http, site } = context;
  http.get('/', PUBLIC, async (_request, reply) => {
    reply.header('content-security-policy', await contentPolicy(context));
    reply.header('referrer-policy', 'no-referrer');
    return reply.type('text/html; charset=utf-8').send(files.page);
  });
  http.get('/console/script.js', PUBLIC, (_request, reply) =>
    reply.type('text/javascript; charset=utf-8').send(files.script),
  );
  http.get('/console/style.css', PUBLIC, (_request, reply) =>
    reply.type('text/css; charset=utf-8').send(files.style),
  );
  http.get('/console/settings.json', PUBLIC, async () => ({
    site: site.current.name,
    oidc: await signInSettings(context),
  }));
}
