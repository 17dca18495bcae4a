import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { peer, runOk, start, temporaryDirectory, waitForPort } from '../support/index.ts';

const env = { TCP_NODELAY: '1' };

export const dcmtk = (name, args) => runOk(peer(name), args, { env });

export const filesIn = (directory) => readdirSync(directory).map((name) => join(directory, name));

/** DCMTK's storescp, which keeps every byte as it arrives. */
export async function startStorescp(port, args) {
  const directory = temporaryDirectory();
  const program = start(peer('storescp'), ['+B', '-od', directory, ...args, String(port)], { env });
  await waitForPort(port);
  return { directory, stop: () => program.stop() };
}

export function archiveAt(site) {
  const { host, port, aeTitle } = site.endpoints.storage;
  return ['-aec', aeTitle, host, String(port)];
}

export const keys = (values) =>
  Object.entries(values).flatMap(([key, value]) => ['-k', `${key}=${value}`]);
