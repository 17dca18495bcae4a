import { once } from 'node:events';
import { get } from 'node:https';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { createAuthority, issueCertificate } from '../certificates.ts';
import { testHost } from '../testing/host.ts';

test('HTTPS is served, and forwarding headers are believed only from a named proxy', async () => {
  const authority = await createAuthority({ commonName: 'Test CA', days: 1 });
  const request = { commonName: 'site', days: 1, use: 'tls', hosts: ['127.0.0.1'] } as const;
  const { certificate, key } = await issueCertificate(authority, request);
  const site = testHost(async ({ http }) => {
    http.get('/', { config: { access: 'public' } }, async ({ baseUrl, audit }) => [
      baseUrl,
      audit.agent.address,
    ]);
  });
  site.write('site-tls/tls.crt', certificate);
  site.write('site-tls/tls.key', key);
  const tls = { secretName: 'site-tls', https: true };
  const host = await site.start({ tls });
  onTestFinished(host.stop);
  const direct = `https://127.0.0.1:${host.ports.http}`;
  const headers = { 'x-forwarded-for': '192.0.2.9', 'x-forwarded-host': 'pacs.example' };
  const seen = async () =>
    json((await once(get(direct, { ca: authority.certificate, headers }), 'response'))[0]);

  expect(await seen()).toEqual([direct, '127.0.0.1']);
  site.configure({ tls, network: { httpProxies: ['127.0.0.1'] } });
  await expect.poll(seen, { timeout: 20_000 }).toEqual(['https://pacs.example', '192.0.2.9']);
});
