import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createAuthority, issueCertificate } from '@gantry/runtime/certificates';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { gantry, temporaryDirectory } from '../../../../test/support/index.ts';
import { startDestination, startGateway, type TestGateway, waitFor } from '../testing/gateway.ts';
import { freshOrder } from '../testing/messages.ts';

const authority = await createAuthority({ commonName: 'Test CA', days: 1 });
const leaf = async (commonName: string, issuer = authority) => {
  const { certificate, key } = await issueCertificate(issuer, {
    commonName,
    days: 1,
    use: 'tls',
    hosts: ['127.0.0.1'],
  });
  return { cert: certificate, key };
};

const senders = [
  { name: 'near', application: 'NEAR', facility: 'GENERAL', allowedAddresses: ['127.0.0.0/8'] },
  { name: 'far', application: 'FAR', allowedAddresses: ['192.0.2.0/24'] },
  { name: 'secure', application: 'SECURE', tls: 'Required' },
  { name: 'mutual', application: 'MUTUAL', tls: 'Mutual', certificateName: 'ris' },
  { name: 'slow', application: 'SLOW', messagesPerSecond: 1 },
  { name: 'russian', application: 'RU', characterSet: 'Windows-1251', overrideCharacterSet: true },
];
const spec = {
  tls: { secretName: 'site', caSecretName: 'ca' },
  hl7: { senders, unknownSenders: 'Reject' },
};

let gateway: TestGateway;
beforeAll(async () => {
  const { cert, key } = await leaf('gantry');
  gateway = await startGateway(spec, {
    site: { 'tls.crt': cert, 'tls.key': key },
    ca: { 'ca.crt': authority.certificate },
  });
});
afterAll(() => gateway?.stop());

async function answer(application: string, tls?: object) {
  const options = tls && { port: gateway.ports.hl7Tls, tls: { ca: authority.certificate, ...tls } };
  const { code, text } = await gateway.send(freshOrder({ 3: application }), options);
  return `${code} ${text}`.trim();
}

test('only declared senders are let in, and only from their addresses', async () => {
  expect(await answer('NEAR')).toBe('AA');
  expect(await answer('FAR')).toBe('AR This sender may not send from 127.0.0.1');
  expect(await answer('STRANGER')).toMatch(/^AR MSH-3 and MSH-4 match no sender/);
  expect((await gateway.send(freshOrder({ 3: 'NEAR', 4: 'ELSEWHERE' }))).code).toBe('AR');
  const refusal = await waitFor('the audit event', () =>
    gateway.events.AuditRecorded.find(({ agent }) => agent.name === 'far'),
  );
  expect(refusal).toMatchObject({ outcome: 'refused', agent: { address: '127.0.0.1' } });
});

test('TLS and a client certificate are demanded by sender', async () => {
  const stranger = await createAuthority({ commonName: 'Other CA', days: 1 });
  expect(await answer('SECURE')).toMatch(/^AR .* must use TLS/);
  expect(await answer('SECURE', {})).toBe('AA');
  expect(await answer('MUTUAL', {})).toMatch(/^AR .* must show a client certificate/);
  expect(await answer('MUTUAL', await leaf('ris', stranger))).toMatch(
    /^AR .* must show a client certificate/,
  );
  expect(await answer('MUTUAL', await leaf('lab'))).toMatch(/^AR The client certificate is not/);
  expect(await answer('MUTUAL', await leaf('ris'))).toBe('AA');
});

test('beyond its budget a sender gets AR with the reason in MSA-3, and may send again later', async () => {
  const texts = Array.from({ length: 10 }, () => freshOrder({ 3: 'SLOW' }));
  const acks = await Promise.all(texts.map((text) => gateway.send(text)));
  const over = acks.findIndex(({ code }) => code === 'AR');
  expect(acks.some(({ code }) => code === 'AA')).toBe(true);
  expect(acks[over].message.get('MSA-3')).toMatch(/rate budget of 1 messages a second/);
  await waitFor('the budget to refill', async () => (await gateway.send(texts[over])).accepted);
});

test("a sender's character set overrides MSH-18", async () => {
  await gateway.send(
    Buffer.from(freshOrder({ 3: 'RU', 18: '8859/1' }, { 5: '\xd2\xc5\xd1\xd2' }), 'latin1'),
  );
  await waitFor('the name', () =>
    gateway.events.OrderChanged.some(({ patient }) => patient.name === 'ТЕСТ'),
  );
});

test('the conformance profile is public, and lists every message and budget', async () => {
  const xml = await (await gateway.request('/conformance.xml', 'GET', '')).text();
  const listed = [...xml.matchAll(/MsgType="(\w+)" EventType="(\w+)"/g)].map(
    ([, , event]) => event,
  );
  expect(listed.join(' ')).toBe(
    'A01 A02 A03 A04 A05 A06 A07 A08 A10 A11 A12 A13 A18 A28 A30 A31 A34 A35 A36 A37 A39 A40 A41 A42 A44 A45 A46 A47 A49 A50 A60 ' +
      'O01 O19 O23 R01 T02 T03 T04 T06 T08 T10 T11 S12 S13 S14 S15 P03 P01 P02 M02 M04 M08 M09',
  );
  expect(xml).toContain('<Interface Sender="slow" MessagesPerSecond="1"');
  expect(xml).not.toContain('192.0.2');
});

test('gantry hl7 send shows a client certificate', async () => {
  const cwd = temporaryDirectory();
  const files = { ...(await leaf('ris')), ca: authority.certificate };
  for (const [name, pem] of Object.entries(files)) writeFileSync(join(cwd, name), pem);
  const options = Object.keys(files).flatMap((name) => [`--${name}`, name]);
  const input = freshOrder({ 3: 'MUTUAL', 15: 'AL', 16: 'SU' });
  const args = ['hl7', 'send', '--port', `${gateway.ports.hl7Tls}`, ...options, '--show-ack', '-'];
  expect(await gantry(args, { cwd, input })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('  MSA|AA|'),
  });
});

test("a TLS route shows the site's certificate, and sends nothing to a server that it cannot verify", async () => {
  const stranger = await createAuthority({ commonName: 'Other CA', days: 1 });
  const demands = { ca: authority.certificate, requestCert: true };
  const trusted = await startDestination(undefined, { ...(await leaf('ris')), ...demands });
  const untrusted = await startDestination(undefined, await leaf('ris', stranger));
  const routes = Object.entries({ trusted, untrusted }).map(([name, { address }]) => ({
    name,
    address,
    tls: true,
    messageTypes: ['ORM'],
  }));
  await gateway.configure({ ...spec, hl7: { senders, routes } });
  await gateway.send(freshOrder({ 3: 'NEAR', 10: 'T1' }));
  await waitFor('the delivery', () => trusted.ids().includes('T1'));
  await waitFor('the refusal', async () =>
    /certificate/.test((await gateway.json('/deliveries?route=untrusted')).deliveries[0].lastError),
  );
  expect(untrusted.messages).toEqual([]);
  trusted.stop();
  untrusted.stop();
});
