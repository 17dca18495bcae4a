import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import Provider from 'oidc-provider';
import { expect, onTestFinished, test } from 'vitest';
import { freePort, startSite } from '../support/index.ts';
import { launchBrowser } from './browser.ts';

const AUDIENCE = 'https://pacs.example.org';
const SCOPE = 'user/*.read gantry/operations.read gantry/operations.write';

test('with OIDC, the console signs in by PKCE and returns to the page that was asked for', async () => {
  const port = await freePort();
  const issuer = `http://127.0.0.1:${port}`;
  const site = await startSite({ spec: { oidc: { issuer, audience: AUDIENCE } } });
  const browser = await launchBrowser();
  onTestFinished(() => browser.close().then(() => site.stop()));

  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const provider = new Provider(issuer, {
    jwks: { keys: [privateKey.export({ format: 'jwk' })] },
    clients: [
      {
        client_id: 'gantry-console',
        token_endpoint_auth_method: 'none',
        redirect_uris: [`${site.endpoints.http}/`],
      },
    ],
    pkce: { required: () => true },
    clientBasedCORS: (_context, origin) => origin === site.endpoints.http,
    features: {
      devInteractions: { enabled: false },
      resourceIndicators: {
        defaultResource: () => AUDIENCE,
        useGrantedResource: () => true,
        getResourceServerInfo: () => ({
          scope: SCOPE,
          audience: AUDIENCE,
          accessTokenFormat: 'jwt',
        }),
      },
    },
  });
  // In place of a login form, everyone is the same operator.
  const server = createServer(async (request, response) => {
    if (!request.url?.startsWith('/interaction')) return provider.callback()(request, response);
    const grant = new provider.Grant({ accountId: 'operator', clientId: 'gantry-console' });
    grant.addOIDCScope('openid');
    grant.addResourceScope(AUDIENCE, SCOPE);
    const result = { login: { accountId: 'operator' }, consent: { grantId: await grant.save() } };
    await provider.interactionFinished(request, response, result);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());

  const page = await browser.newPage();
  await page.goto(`${site.endpoints.http}/?code=forged&state=forged`);
  await page.getByText('This tab did not begin that sign-in.').waitFor();
  await page.goto(`${site.endpoints.http}/#/devices`);
  await page.getByRole('button', { name: 'Sign in with your hospital account' }).click();
  await page.getByText('No device is declared').waitFor();
  expect(page.url()).toBe(`${site.endpoints.http}/#/devices`);
});
