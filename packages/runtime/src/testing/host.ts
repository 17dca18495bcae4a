import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Host } from '../host/host.ts';
import { siteReader } from '../host/settings.ts';
import { generateTokenKey, issueToken } from '../http/local-issuer.ts';
import type { ServiceContext } from '../service.ts';
import { createTestDatabase } from './index.ts';

/** A real host around a service that the test defines. */
export function testHost(start: (context: ServiceContext) => Promise<void>) {
  const directory = mkdtempSync(join(tmpdir(), 'gantry-'));
  const write = (name: string, text: string) => {
    mkdirSync(join(directory, name, '..'), { recursive: true });
    writeFileSync(join(directory, name), text);
  };
  const key = generateTokenKey();
  write('key.pem', key);
  const configure = (spec: object) => {
    const site = { kind: 'HospitalSite', metadata: { name: 'test' }, spec };
    write('site.yaml', JSON.stringify({ apiVersion: 'gantry.health/v1alpha1', ...site }));
  };
  return {
    write,
    configure,
    token: (scope: string, patient?: string) =>
      issueToken(key, { subject: 'tester', scope, patient, lifetimeSeconds: 600 }),
    async start(spec: object, settings = {}) {
      configure({ telemetry: { logLevel: 'error' }, ...spec });
      const database = await createTestDatabase();
      const host = new Host([{ name: 'storescp', migrations: [], start }], {
        readSite: siteReader([join(directory, 'site.yaml')]),
        host: '127.0.0.1',
        portOf: () => 0,
        dataDirectory: directory,
        secretsDirectory: directory,
        databaseUrl: database.url,
        tokenKeyFile: join(directory, 'key.pem'),
        wholeSite: false,
        addressOf: () => `127.0.0.1:${host.ports.grpc}`,
        drainDelayMs: 0,
        drainTimeoutMs: 20_000,
        ...(typeof settings === 'function' ? settings(directory) : settings),
      });
      await host.start();
      const stop = async () => {
        await host.stop();
        await database.drop();
        rmSync(directory, { recursive: true, force: true });
      };
      const health = (path: string) => fetch(`http://127.0.0.1:${host.ports.health}${path}`);
      return { ports: host.ports, health, stop };
    },
  };
}
