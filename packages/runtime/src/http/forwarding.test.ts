import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { bind } from '../network/bind.ts';
import { createForwardedServer, forwardTo } from './forwarding.ts';

const SECRET = 'a'.repeat(48);
let answer = (_request, _response) => {};
const inner = createForwardedServer(new Map([['fhir-api', (...call) => answer(...call)]]), SECRET);
const front = createServer();
const ports = {};

beforeAll(async () => {
  ports.inner = await bind(inner, 'HTTP', '127.0.0.1', 0);
  ports.front = await bind(
    front.on('request', forwardTo(ports.inner, SECRET, 'fhir-api')),
    'HTTP',
    '127.0.0.2',
    0,
  );
});
afterAll(() => {
  for (const server of [front, inner]) server.close().closeAllConnections();
});

const ask = (init?) => fetch(`http://127.0.0.2:${ports.front}/path?a=1`, init);
const forged = {
  'x-gantry-connection': `${'b'.repeat(48)}["fhir-api",{"localPort":1,"encrypted":true}]`,
};

it("shows the service the request and the client's connection, whatever the client claims", async () => {
  answer = async (request, response) => {
    const { localAddress, localPort, encrypted } = request.socket;
    const seen = {
      url: request.url,
      body: await text(request),
      localAddress,
      localPort,
      encrypted,
    };
    response.writeHead(201, { etag: 'W/"1"' }).end(JSON.stringify(seen));
  };
  const response = await ask({ method: 'POST', body: 'sent', headers: forged });
  expect([response.status, response.headers.get('etag')]).toEqual([201, 'W/"1"']);
  expect(await response.json()).toEqual({
    ...{ url: '/path?a=1', body: 'sent' },
    ...{ localAddress: '127.0.0.2', localPort: ports.front, encrypted: false },
  });
});

it('answers nobody else on its own port', async () => {
  for (const headers of [{}, forged]) {
    expect((await fetch(`http://127.0.0.1:${ports.inner}/`, { headers })).status).toBe(403);
  }
});

it('cuts the connection when the service does, and tells the service when the client has gone', async () => {
  answer = (_request, response) => response.write('part', () => response.destroy());
  await expect(ask().then((response) => response.text())).rejects.toThrow();

  const gone = new AbortController();
  const closed = vi.fn();
  answer = (_request, response) => {
    void once(response, 'close').then(closed);
    gone.abort();
  };
  await expect(ask({ signal: gone.signal })).rejects.toThrow('aborted');
  await vi.waitFor(() => expect(closed).toHaveBeenCalled(), 10_000);
});
