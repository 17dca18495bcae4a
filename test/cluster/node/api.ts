import type { IncomingMessage } from 'node:http';
import { Agent, request } from 'node:https';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

export interface ApiAccess {
  server: string;
  ca: string;
  token: string;
}

/** The API server, as its administrator. */
export function connectToApi({ server, ca, token }: ApiAccess) {
  const agent = new Agent({ ca, keepAlive: true });

  async function open(method: string, path: string, body?: unknown) {
    const type = method === 'PATCH' ? 'application/merge-patch+json' : 'application/json';
    const headers = { authorization: `Bearer ${token}`, 'content-type': type };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request(server + path, { method, agent, headers }, resolve)
        .on('error', reject)
        .end(body && JSON.stringify(body));
    });
    if (Number(response.statusCode) < 300) return response;
    throw new Error(`${method} ${path}: ${response.statusCode} ${await text(response)}`);
  }

  async function call(method: string, path: string, body?: unknown) {
    const answer = await text(await open(method, path, body));
    return answer.startsWith('{') ? JSON.parse(answer) : answer;
  }

  /** A collection by NAMESPACE/NAME, kept current for ever. */
  function mirror(path: string, onChange = () => {}) {
    const objects = new Map();
    const keyOf = ({ metadata }) => `${metadata.namespace}/${metadata.name}`;
    async function follow() {
      const { items, metadata } = await call('GET', path);
      objects.clear();
      for (const item of items) objects.set(keyOf(item), item);
      onChange();
      const input = await open(
        'GET',
        `${path}?watch=1&resourceVersion=${metadata.resourceVersion}`,
      );
      for await (const line of createInterface({ input })) {
        const { type, object } = JSON.parse(line);
        if (type === 'ERROR') return;
        if (type === 'DELETED') objects.delete(keyOf(object));
        else objects.set(keyOf(object), object);
        onChange();
      }
    }
    void (async () => {
      for (;;) await follow().catch(() => sleep(500));
    })();
    return objects;
  }

  return { call, mirror };
}

export type Api = ReturnType<typeof connectToApi>;
