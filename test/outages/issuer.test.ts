import { generateKeyPairSync, sign } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { fhirClient } from '../fhir/client.ts';
import { subscription } from '../fhir/receiver.ts';
import { gantry, startSite, type TestSite, waitFor } from '../support/index.ts';
import { serve } from './support.ts';

const keys = {
  first: generateKeyPairSync('rsa', { modulusLength: 2048 }),
  next: generateKeyPairSync('rsa', { modulusLength: 2048 }),
};
let published = ['first'];
let outage: { status: number; body: string } | undefined;
let provider: Awaited<ReturnType<typeof serve>>;
let site: TestSite;
let serial = 0;

/** Each call gives the issuer other settings, so that its keys are not known yet. */
const manifests = (oidc = {}, more = {}) => ({
  spec: {
    oidc: {
      issuer: provider.url,
      audience: 'gantry',
      caSecretName: 'ca',
      consoleClientId: `c${serial++}`,
      ...oidc,
    },
    ...more,
  },
  secrets: { ca: provider.ca },
});

beforeAll(async () => {
  provider = await serve(({ url }, response) => {
    if (url.startsWith('/.well-known'))
      return response.writeHead(301, { location: '/moved' }).end();
    if (outage && url === '/keys') return response.writeHead(outage.status).end(outage.body);
    const set = published.map((kid) => ({
      ...keys[kid].publicKey.export({ format: 'jwk' }),
      kid,
      use: 'sig',
    }));
    response.end(
      JSON.stringify(
        url === '/keys'
          ? { keys: set }
          : { issuer: provider.url, jwks_uri: `${provider.url}/keys` },
      ),
    );
  }, true);
  site = await startSite(manifests());
});
afterAll(() => site.stop().then(provider.stop));

function tokenWith(claims: object, kid = 'first') {
  const all = {
    iss: provider.url,
    aud: 'gantry',
    sub: `s${serial++}`,
    exp: Date.now() / 1000 + 600,
    ...claims,
  };
  const signed = [{ alg: 'RS256', typ: 'JWT', kid }, all]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  return `${signed}.${sign('sha256', Buffer.from(signed), keys[kid].privateKey).toString('base64url')}`;
}

const statusOf = async (claims: object, kid?: string, path = '/dicomweb/studies') =>
  (await site.fetch(path, { token: tokenWith(claims, kid) })).status;
const reader = { scope: 'user/*.read' };

test.each([
  [
    "an application's token from Entra ID (O16)",
    { roles: ['Other.Role', 'system/*.read'], idtyp: 'app' },
    204,
  ],
  ["a user's token from Entra ID", { scp: 'openid user.all.read' }, 204],
  [
    "a service account's token from Keycloak",
    {
      aud: ['gantry', 'account'],
      scope: 'profile email',
      resource_access: { gantry: { roles: ['system/*.read'] } },
    },
    204,
  ],
  ["roles that are not Gantry's", { roles: ['Admin', 'user.read'] }, 403],
  [
    'a role in another application',
    { resource_access: { billing: { roles: ['system/*.read'] } } },
    403,
  ],
  ['a role of the whole realm', { realm_access: { roles: ['system/*.read'] } }, 403],
])('%s', async (_, claims, status) => {
  expect(await statusOf(claims)).toBe(status);
});

test('oidc.roleClaims names the claims in place of the usual ones', async () => {
  await site.configure(manifests({ roleClaims: ['realm_access.roles'] }));
  const roles = ['system/*.read'];
  expect([await statusOf({ realm_access: { roles } }), await statusOf({ roles })]).toEqual([
    204, 403,
  ]);
});

test.each([
  { status: 503, body: 'down' },
  { status: 200, body: '<html>Sign in to the proxy</html>' },
  { status: 200, body: '{"error": "maintenance"}' },
])(
  "an issuer that answers $status $body is an outage, and not the token's fault (O15)",
  async (answer) => {
    outage = answer;
    await site.configure(manifests());
    expect(await statusOf(reader)).toBe(503);
    outage = undefined;
  },
);

test('keys that are known outlast an outage, and a new key is fetched once it ends', async () => {
  await site.configure(manifests());
  expect([await statusOf(reader), await statusOf(reader, 'next')]).toEqual([204, 401]);
  [outage, published] = [{ status: 503, body: '' }, ['first', 'next']];
  await expect.poll(() => statusOf(reader, 'next'), { timeout: 20_000 }).toBe(503);
  expect(await statusOf(reader)).toBe(204);
  outage = undefined;
  await expect.poll(() => statusOf(reader, 'next'), { timeout: 20_000 }).toBe(204);
});

test('an issuer under a private authority needs caSecretName, as gantry check says (O14)', async () => {
  const check = () => gantry(['check', '--data', site.data]);
  expect(await check()).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^database +ok$.*^issuer +ok$/ms),
  });
  await site.configure(manifests({ caSecretName: undefined }));
  expect(await statusOf(reader)).toBe(503);
  expect(await check()).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/issuer +FAILED: .*spec.oidc.caSecretName/),
  });
});

test.each([
  ['ca', 'active'],
  [undefined, 'error'],
])(
  'a webhook under a private authority, with the Secret %s, turns %s',
  async (caSecretName, status) => {
    const subscriptions = { allowedAddresses: ['127.0.0.1'], maxAttempts: 1, caSecretName };
    await site.configure(manifests({}, { fhir: { subscriptions } }));
    const [fhir, as] = [fhirClient(() => site), { token: tokenWith({ scope: 'system/*.*' }) }];
    const { id } = await waitFor('the second thread', () =>
      fhir.create(subscription('study-available', `${provider.url}/hook`), as),
    );
    await expect
      .poll(async () => (await fhir.read(`Subscription/${id}`, as)).status, { timeout: 20_000 })
      .toBe(status);
  },
);
