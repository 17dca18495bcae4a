import { generateKeyPairSync, randomUUID, sign } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import Provider from 'oidc-provider';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { freePort, pythonPath, runOk, startSite, type TestSite } from '../support/index.ts';
import { BASE, fhirClient } from './client.ts';

const AUDIENCE = 'https://pacs.example.org/fhir/r5';
const SCOPE = 'system/Patient.cruds';
const rsa = () => generateKeyPairSync('rsa', { modulusLength: 2048 });
const [issuerKeys, clientKeys] = [rsa(), rsa()];

let site: TestSite;
let server: ReturnType<Provider['listen']>;
const fhir = fhirClient(() => site);

beforeAll(async () => {
  const port = await freePort();
  const issuer = `http://127.0.0.1:${port}`;
  const provider = new Provider(issuer, {
    jwks: { keys: [issuerKeys.privateKey.export({ format: 'jwk' })] },
    enabledJWA: { clientAuthSigningAlgValues: ['RS384'] },
    clients: [
      {
        client_id: 'registry',
        grant_types: ['client_credentials'],
        response_types: [],
        redirect_uris: [],
        token_endpoint_auth_method: 'private_key_jwt',
        jwks: { keys: [clientKeys.publicKey.export({ format: 'jwk' })] },
      },
    ],
    ttl: { ClientCredentials: 300 },
    features: {
      devInteractions: { enabled: false },
      clientCredentials: { enabled: true },
      resourceIndicators: {
        defaultResource: () => AUDIENCE,
        getResourceServerInfo: (_context, audience) => ({
          scope: SCOPE,
          audience,
          accessTokenFormat: 'jwt',
        }),
      },
    },
  });
  server = provider.listen(port, '127.0.0.1');
  await once(server, 'listening');
  site = await startSite({ spec: { oidc: { issuer, audience: AUDIENCE } } });
});
afterAll(async () => {
  await site.stop();
  server.close();
});

/** SMART Backend Services: discovery, a signed assertion, and the client credentials grant. */
async function requestToken(more = {}) {
  const smart = await fhir.read('.well-known/smart-configuration', { token: null });
  expect(smart.capabilities).toContain('client-confidential-asymmetric');
  const encode = (part) => Buffer.from(JSON.stringify(part)).toString('base64url');
  const exp = Math.floor(Date.now() / 1000) + 300;
  const claims = {
    iss: 'registry',
    sub: 'registry',
    aud: smart.token_endpoint,
    jti: randomUUID(),
    exp,
  };
  const signed = `${encode({ alg: 'RS384', typ: 'JWT' })}.${encode(claims)}`;
  const signature = sign('sha384', Buffer.from(signed), clientKeys.privateKey).toString(
    'base64url',
  );
  const body = new URLSearchParams({
    grant_type: 'client_credentials',
    scope: SCOPE,
    client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
    client_assertion: `${signed}.${signature}`,
    ...more,
  });
  const answer = await (await fetch(smart.token_endpoint, { method: 'POST', body })).json();
  expect(answer).toHaveProperty('access_token');
  return answer.access_token;
}

it('fhirpy pages, updates and exports with a token from oidc-provider', async () => {
  const script = join(import.meta.dirname, 'backend_client.py');
  const { stdout } = await runOk(pythonPath, [
    script,
    site.endpoints.http + BASE,
    await requestToken(),
  ]);
  expect(JSON.parse(stdout)).toEqual({
    paged: ['N6', 'N5', 'N4', 'N3', 'N2', 'N1', 'N0'],
    count: 7,
    version: '2',
    refusal: 'ForbiddenError',
    exported: [...Array(6).fill(null), 'other'],
  });
});

it("refuses the provider's token for another server, and the local issuer's", async () => {
  const elsewhere = await requestToken({ resource: 'https://other.example.org/fhir' });
  for (const token of [elsewhere, await site.token('system/*.*')]) {
    expect((await fhir.get('Patient', { token })).status).toBe(401);
  }
});
