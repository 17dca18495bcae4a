import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import { connect as connectTls } from 'node:tls';
import { OperationsServiceService } from '@gantry/proto';
import { expect, onTestFinished, test } from 'vitest';
import { createAuthority, issueCertificate } from '../certificates.ts';
import { GrpcClient } from '../grpc/client.ts';
import { testHost } from '../testing/host.ts';

/** Answers each line with what it knows of the connection, until the line `end`. */
function echoHost() {
  return testHost(({ listen }) =>
    listen('storage', async ({ socket, address, tls, overLimit }) => {
      for await (const chunk of socket.iterator({ destroyOnReturn: false })) {
        socket.write(JSON.stringify({ said: String(chunk), address, tls, overLimit }));
        if (String(chunk) === 'end') return;
      }
    }),
  );
}

async function ask(socket: Socket, line: string) {
  socket.write(line);
  return JSON.parse((await once(socket, 'data'))[0]);
}

const patiently = { timeout: 20_000 };
const authority = await createAuthority({ commonName: 'Test CA', days: 1 });
const leaf = async (commonName: string, issuer = authority) => {
  const request = { commonName, days: 1, use: 'tls', hosts: ['127.0.0.1'] } as const;
  const { certificate, key } = await issueCertificate(issuer, request);
  return { cert: certificate, key };
};

test('a connection that sends nothing is a probe, and takes no slot', async () => {
  const host = await echoHost().start({ network: { maxConnections: 1 } });
  onTestFinished(host.stop);
  const silent = connect(host.ports.storage).on('error', () => {});
  await once(connect(host.ports.storage).end().resume(), 'close');
  const [first, second] = [connect(host.ports.storage), connect(host.ports.storage)];
  expect(await ask(first, 'a')).toMatchObject({ overLimit: false, address: '127.0.0.1' });
  expect(await ask(second, 'end')).toMatchObject({ overLimit: true });
  expect(await (await host.health('/metrics')).text()).toMatch(/result="probe".* 1\n/);
  for (const socket of [silent, first]) socket.destroy();
});

test('a PROXY header is believed only from the named ranges, and is needed there', async () => {
  const header = 'PROXY TCP4 192.0.2.9 192.0.2.1 5000 104\r\n';
  const site = echoHost();
  const host = await site.start({});
  onTestFinished(host.stop);
  const send = async (bytes: string) => text(connect(host.ports.storage).end(bytes));
  expect(JSON.parse(await send(header))).toMatchObject({ said: header, address: '127.0.0.1' });

  site.configure({ network: { proxyProtocolFrom: ['127.0.0.0/8'] } });
  await expect
    .poll(async () => JSON.parse(await send(`${header}end`)), patiently)
    .toMatchObject({ said: 'end', address: '192.0.2.9' });
  expect(await send('no header')).toBe('');
});

test('certificates reload without dropping a connection, and a bad one is not taken', async () => {
  const site = echoHost();
  const install = ({ cert, key }) => {
    site.write('site-tls/tls.crt', cert);
    site.write('site-tls/tls.key', key);
  };
  install(await leaf('first'));
  site.write('site-tls/ca.crt', authority.certificate);
  const host = await site.start({ tls: { secretName: 'site-tls', caSecretName: 'site-tls' } });
  onTestFinished(host.stop);
  const open = (options = {}) =>
    connectTls({
      port: host.ports.storageTls,
      host: '127.0.0.1',
      ca: authority.certificate,
      ...options,
    });
  const servedName = async () => {
    const socket = open();
    await ask(socket, 'end');
    return socket.getPeerCertificate().subject.CN;
  };

  const held = open(await leaf('device'));
  expect(await ask(held, 'a')).toMatchObject({ tls: 'mutual' });
  const stranger = await leaf('device', await createAuthority({ commonName: 'Other', days: 1 }));
  expect(await ask(open(stranger), 'end')).toMatchObject({ tls: 'server' });
  await once(
    connect(host.ports.storageTls)
      .on('error', () => {})
      .resume()
      .end('plain text'),
    'close',
  );

  install(await leaf('second'));
  await expect.poll(servedName, patiently).toBe('second');
  install({ ...(await leaf('third')), key: stranger.key });
  const metrics = async () => (await host.health('/metrics')).text();
  await expect.poll(metrics, patiently).toMatch(/gantry_configuration_rejected\S+ 1/);
  expect(await servedName()).toBe('second');
  expect(await ask(held, 'end')).toMatchObject({ said: 'end' });
});

test('a stopping host goes unready, stays alive, and finishes what is in flight', async () => {
  const host = await echoHost().start({});
  const socket = connect(host.ports.storage);
  await ask(socket, 'begun');
  const stopped = host.stop();
  expect((await host.health('/readyz')).status).toBe(503);
  expect((await host.health('/healthz')).status).toBe(200);
  expect(await ask(socket, 'end')).toMatchObject({ said: 'end' });
  await stopped;
});

test('gRPC under mutual TLS admits only the site, and reports a bad configuration', async () => {
  const site = echoHost();
  const own = await leaf('storescp');
  site.write('grpc/tls.crt', own.cert);
  site.write('grpc/tls.key', own.key);
  site.write('grpc/ca.crt', authority.certificate);
  const host = await site.start({}, (directory) => ({ grpcTlsDirectory: `${directory}/grpc` }));
  onTestFinished(host.stop);
  const status = ({ cert, key }) => {
    const [ca, certificate] = [Buffer.from(authority.certificate), Buffer.from(cert)];
    const client = new GrpcClient({
      tls: () => ({ ca, cert: certificate, key: Buffer.from(key) }),
    });
    return client
      .call(`127.0.0.1:${host.ports.grpc}`, OperationsServiceService.getStatus, {})
      .finally(() => client.close());
  };
  const stranger = await leaf('x', await createAuthority({ commonName: 'Other', days: 1 }));
  await expect(status(stranger)).rejects.toThrow();

  const replica = async () => (await status(own)).replicas[0];
  await expect.poll(replica, patiently).toMatchObject({ configurationError: '' });
  const { configurationVersion } = await replica();
  site.configure({ timeZone: 'Nowhere' });
  const configurationError = expect.stringContaining('spec.timeZone');
  await expect.poll(replica, patiently).toMatchObject({ configurationVersion, configurationError });
});
