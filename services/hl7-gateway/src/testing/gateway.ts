import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { createServer as createTlsServer } from 'node:tls';
import { MllpClient } from '@gantry/hl7';
import { EVERY_SCOPE, generateTokenKey, issueToken, type ServiceContext } from '@gantry/runtime';
import { Host, siteReader } from '@gantry/runtime/host';
import { createTestDatabase } from '@gantry/runtime/testing';
import { writeManifests } from '../../../../test/support/manifests.ts';
import { temporaryDirectory, waitFor } from '../../../../test/support/processes.ts';
import { startTcpProxy } from '../../../../test/support/tcp-proxy.ts';
import { service } from '../main.ts';

export { waitFor };

/** Real replicas of the gateway on a real PostgreSQL, beside a service that records their events. */
export async function startGateway(spec: object = {}, secrets = {}) {
  const directory = temporaryDirectory();
  const key = generateTokenKey();
  writeFileSync(join(directory, 'key.pem'), key);
  const write = (next: object) =>
    writeManifests(directory, { spec: { telemetry: { logLevel: 'error' }, ...next }, secrets });
  await write(spec);
  const database = await createTestDatabase();
  const url = new URL(database.url);
  const databasePort = Number(url.port);
  const databaseLink = await startTcpProxy(() => [databasePort]);
  url.port = String(databaseLink.port);
  const hosts = new Map<Host, ServiceContext>();

  async function host(definition) {
    let context!: ServiceContext;
    const start = (given: ServiceContext) => {
      context = given;
      return definition.start(given);
    };
    const started = new Host([{ ...definition, start }], {
      readSite: siteReader([join(directory, 'site.yaml')]),
      host: '127.0.0.1',
      portOf: () => 0,
      dataDirectory: directory,
      secretsDirectory: join(directory, 'secrets'),
      databaseUrl: url.href,
      tokenKeyFile: join(directory, 'key.pem'),
      wholeSite: false,
      addressOf: () => undefined,
      drainDelayMs: 0,
      drainTimeoutMs: 20_000,
    });
    await started.start();
    hosts.set(started, context);
    const stop = () => hosts.delete(started) && started.stop();
    return { ports: started.ports, context, stop };
  }

  const events = { OrderChanged: [], PatientChanged: [], AuditRecorded: [] };
  const peer = await host({
    name: 'mwl-scp',
    migrations: [],
    async start(context) {
      for (const [type, list] of Object.entries(events)) {
        context.events.subscribe(type, async (event, _transaction, trace) => {
          list.push({ ...event, ...trace });
        });
      }
    },
  });
  const first = await host(service);
  const token = (scope: string) =>
    issueToken(key, { subject: 'tester', scope, lifetimeSeconds: 600 });
  const request = async (path: string, method = 'GET', scope = EVERY_SCOPE) =>
    fetch(`http://127.0.0.1:${first.ports.http}/messaging${path}`, {
      method,
      headers: scope ? { authorization: `Bearer ${await token(scope)}` } : {},
    });
  const json = async (path: string, method?: string) =>
    (await request(`/v1${path}`, method)).json();

  return {
    ...first,
    events,
    databaseLink,
    request,
    json,
    addReplica: () => host(service),
    journal: async (query: string) => (await json(`/messages?${query}`)).messages,
    metrics: async () => (await fetch(`http://127.0.0.1:${first.ports.health}/metrics`)).text(),
    publish: (type, event) =>
      peer.context.database.transaction(async (transaction) =>
        transaction.publish(type, 'key', event),
      ),
    async send(text: string | Buffer, options = {}) {
      const client = new MllpClient({ host: '127.0.0.1', port: first.ports.hl7, ...options });
      return client.send(text).finally(() => client.close());
    },
    async configure(next: object) {
      const { version } = await write(next);
      const inForce = () =>
        [...hosts.values()].every(({ site }) => site.current.version === version);
      await waitFor('the new configuration', inForce);
    },
    async stop() {
      databaseLink.set('pass');
      await Promise.all([...hosts.keys()].map((one) => one.stop()));
      databaseLink.stop();
      await database.drop();
    },
  };
}

export type TestGateway = Awaited<ReturnType<typeof startGateway>>;

export const framed = (text: string) => `\v${text}\x1c\r`;

/** A bare socket, which knows nothing of Gantry's MLLP code. */
export async function openLink(port: number) {
  const socket = connect({ host: '127.0.0.1', port, noDelay: true });
  let received = '';
  socket
    .setEncoding('latin1')
    .on('error', () => {})
    .on('data', (text) => {
      received += text;
    });
  const closed = new Promise((resolve) => socket.on('close', resolve));
  await once(socket, 'connect');
  const frames = () =>
    received
      .split('\x1c\r')
      .slice(0, -1)
      .map((text) => text.slice(1));
  /** The MSA segments so far. */
  const answers = () =>
    frames().flatMap((text) => text.split('\r').filter((line) => line.startsWith('MSA')));
  const until = (count: number) =>
    waitFor(`${count} answers`, () => answers().length >= count && answers());
  return { socket, closed, frames, answers, until };
}

/** A scripted destination. `reply` returns the MSA segments to send, or nothing to stay silent. */
export async function startDestination(
  reply = (id: string, _text: string) => [`MSA|AA|${id}`],
  tls?: object,
) {
  const messages: string[] = [];
  const sockets = new Set();
  const server = (tls ? createTlsServer : createServer)(tls ?? {}, (socket) => {
    sockets.add(socket);
    let pending = '';
    socket
      .setEncoding('latin1')
      .on('error', () => {})
      .on('data', (chunk) => {
        const frames = (pending + chunk).split('\x1c\r');
        pending = frames.pop();
        for (const text of frames.map((one) => one.slice(1))) {
          messages.push(text);
          for (const msa of reply(text.split('|')[9], text)) {
            socket.write(framed(`MSH|^~\\&|||||||ACK|1|P|2.5\r${msa}\r`));
          }
        }
      });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    messages,
    connections: () => sockets.size,
    ids: () => messages.map((text) => text.split('|')[9]),
    address: { host: '127.0.0.1', port: server.address().port },
    stop() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
