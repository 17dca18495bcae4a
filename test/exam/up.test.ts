import { once } from 'node:events';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { MllpClient } from '@gantry/hl7';
import { sql } from '@gantry/runtime';
import { expect, onTestFinished, test } from 'vitest';
import { Scanner } from '../../cli/src/demo/scanner.ts';
import { ctImage, orderMessage, syntheticExam } from '../../cli/src/demo/synthetic.ts';
import { freePort, gantry, startSite, temporaryDirectory, waitFor } from '../support/index.ts';

async function oneLine(args: string[], env = {}) {
  const { code, stderr } = await gantry(['up', ...args], { env });
  expect(code).toBe(1);
  expect(stderr).toMatch(/^gantry: [^\n]+\n$/);
  return stderr;
}

test('the demo plays an exam, and leaves nothing running', async () => {
  const data = temporaryDirectory();
  const { code, stdout, stderr } = await gantry(
    ['up', '--data', data, '--ephemeral-ports', '--demo', '--exit'],
    { env: { GANTRY_DATABASE_URL: '' } },
  );
  expect(code, stderr).toBe(0);
  expect(stdout).toMatch(/Order.*Worklist.*MPPS.*Images.*Signature.*FHIR.*Audit.*findscu.*curl/s);
  expect(existsSync(join(data, 'endpoints.json'))).toBe(false);
  expect(existsSync(join(data, 'postgres', 'data', 'postmaster.pid'))).toBe(false);
});

test('a bad manifest, an open host and a busy port each get one line', async () => {
  const data = temporaryDirectory();
  const manifest = join(data, 'bad.yaml');
  const head = 'apiVersion: gantry.health/v1alpha1\nkind: HospitalSite\nmetadata: { name: a }\n';
  writeFileSync(manifest, `${head}spec:\n  storage: { aetitle: X }\n`);
  expect(await oneLine(['--site', manifest])).toContain(
    `${manifest}:5: spec.storage.aetitle: unknown field`,
  );
  expect(await oneLine(['--host', '0.0.0.0'])).toContain('needs --site');

  const port = await freePort();
  const other = createServer().listen(port, '127.0.0.1');
  await once(other, 'listening');
  onTestFinished(() => void other.close());
  const free = ['HL7', 'WORKLIST', 'HTTP', 'HEALTH'].map((name) => [`GANTRY_PORT_${name}`, '0']);
  const env = { ...Object.fromEntries(free), GANTRY_PORT_STORAGE: String(port) };
  expect(await oneLine(['--data', data], env)).toContain(`127.0.0.1:${port}: the port is in use`);
});

test('after kill -9 of the site and its database, all that was acknowledged is there', async () => {
  const site = await startSite({ embeddedDatabase: true });
  onTestFinished(() => site.stop());
  expect(statSync(join(site.data, 'endpoints.json')).mode & 0o777).toBe(0o600);
  expect(await oneLine(['--data', site.data])).toContain('is in use by another gantry');

  const ordered = [];
  const stored: string[] = [];
  const exam = syntheticExam();
  const ris = new MllpClient(site.endpoints.hl7);
  const ordering = async () => {
    for (let next = exam; (await ris.send(orderMessage(next))).accepted; next = syntheticExam()) {
      ordered.push(next);
    }
  };
  const images = Array.from({ length: 400 }, (_, index) => ctImage(exam, index + 1, 128));
  const sending = new Scanner(site.endpoints, exam).send(images, (uid) => stored.push(uid));
  const cutOff = Promise.allSettled([ordering(), sending]);
  await expect
    .poll(() => Math.min(stored.length, ordered.length), { interval: 1, timeout: 30_000 })
    .toBeGreaterThan(10);
  const pidFile = readFileSync(join(site.data, 'postgres', 'data', 'postmaster.pid'), 'utf8');
  const killed = site.kill();
  process.kill(Number.parseInt(pidFile, 10), 'SIGKILL');
  await killed;
  expect((await cutOff).map(({ status }) => status)).toEqual(['rejected', 'rejected']);

  await site.start();
  const listed = await site.json(`/dicomweb/studies/${exam.studyInstanceUid}/instances`);
  const uids = listed.map((instance) => instance['00080018'].Value[0]);
  expect(uids).toEqual(expect.arrayContaining(stored));
  const verified = await gantry(['archive', 'verify', '--data', site.data]);
  expect(verified.code, verified.stdout + verified.stderr).toBe(0);
  for (const each of ordered) {
    await waitFor('the order', () => new Scanner(site.endpoints, each).findOrder());
  }

  // The database alone may crash too; the site starts it again.
  const again = readFileSync(join(site.data, 'postgres', 'data', 'postmaster.pid'), 'utf8');
  process.kill(Number.parseInt(again, 10), 'SIGKILL');
  await waitFor('the database', async () => {
    const [{ started }] = await site.database('audit').query(sql`
      SELECT split_part(pg_read_file('postmaster.pid'), E'\n', 1) AS started`);
    return Number(started) !== Number.parseInt(again, 10);
  });
  await waitFor('an answer', () => site.json('/dicomweb/studies'));
  expect((await site.process.stop('SIGINT')).code).toBe(0);
  expect(existsSync(join(site.data, 'endpoints.json'))).toBe(false);
}, 120_000);
