import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { freePort, peer, type Started, start, temporaryDirectory } from '../support/index.ts';

/** An Orthanc that keeps its ports and its images when it is started again. */
export async function newOrthanc() {
  const [HttpPort, port, directory] = [await freePort(), await freePort(), temporaryDirectory()];
  const url = (path) => `http://127.0.0.1:${HttpPort}${path}`;
  let program: Started;

  async function call(path, body?) {
    const content = Buffer.isBuffer(body) || typeof body === 'string' ? body : JSON.stringify(body);
    const method = body === undefined ? 'GET' : 'POST';
    const response = await fetch(url(path), { method, body: content });
    const text = await response.text();
    expect(response.ok, text).toBe(true);
    return JSON.parse(text);
  }

  return {
    ...{ port, url, call },
    async start(settings: object) {
      const file = join(directory, 'orthanc.json');
      const own = { HttpPort, DicomPort: port, DicomAet: 'ORTHANC', StorageDirectory: directory };
      const Plugins = ['/usr/share/orthanc/plugins/libOrthancDicomWeb.so'];
      writeFileSync(file, JSON.stringify({ ...own, Plugins, ...settings }));
      program = start(peer('Orthanc'), [file], { env: { TCP_NODELAY: '1' } });
      await program.until('its HTTP port', () => call('/system'));
    },
    kill: () => program?.stop('SIGKILL'),
  };
}
