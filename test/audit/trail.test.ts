import { once } from 'node:events';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { createServer } from 'node:tls';
import { sql } from '@gantry/runtime';
import { createAuthority, issueCertificate } from '@gantry/runtime/certificates';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { nextLink } from '../../services/audit/src/chain/link.ts';
import { freePort, gantry, startSite, type TestSite, waitFor } from '../support/index.ts';

const authority = await createAuthority({ commonName: 'Test CA', days: 1 });
const request = { commonName: 'test', days: 1, use: 'tls', hosts: ['127.0.0.1'] } as const;
const { certificate: cert, key } = await issueCertificate(authority, request);
const syslogPort = await freePort();
let site: TestSite;

const query = (text: string) => site.database('audit').query(sql.raw(text));
const verify = (...args: string[]) => gantry(['audit', 'verify', '--data', site.data, ...args]);

beforeAll(async () => {
  const syslog = { host: '127.0.0.1', port: syslogPort, secretName: 'atna' };
  site = await startSite({
    spec: { audit: { checkpointSeconds: 1, syslog } },
    secrets: { atna: { 'ca.crt': authority.certificate, 'tls.crt': cert, 'tls.key': key } },
  });
  await site.database('mwl-scp').transaction(async (transaction) => {
    for (let index = 0; index < 10; index++) {
      const agent = { type: 'device', name: `<CT&\0${index}>` } as const;
      transaction.audit({ kind: 'worklist-query', action: 'E', agent, patientIds: ['p1'] });
    }
  });
  await waitFor('a checkpoint', async () =>
    (await query('SELECT 1 FROM checkpoints WHERE sequence >= 10')).at(0),
  );
});
afterAll(() => site.stop());

test('events wait for the audit repository, and reach it over mutual TLS', async () => {
  let received = Buffer.alloc(0);
  const options = { cert, key, ca: authority.certificate, requestCert: true };
  const repository = createServer(options, async (socket) => {
    received = Buffer.concat([received, await buffer(socket)]);
  });
  await once(repository.listen(syslogPort, '127.0.0.1'), 'listening');
  await waitFor('the last event', () => received.includes('9&gt;'));
  repository.close();

  const messages = [];
  while (received.length > 0) {
    const start = received.indexOf(' ') + 1;
    const end = start + Number(received.subarray(0, start));
    messages.push(String(received.subarray(start, end)));
    received = received.subarray(end);
  }
  const queries = messages.filter((message) => message.includes('csd-code="110112"'));
  expect(queries).toHaveLength(10);
  expect(queries[0]).toMatch(/^<85>1 \S+Z \S+ gantry - IHE\+RFC-3881 - \ufeff<\?xml.*Message>$/);
  expect(queries[0]).toContain('UserID="&lt;CT&amp;\ufffd0&gt;"');
});

test('verify passes a sound trail, and says where each kind of tampering is', async () => {
  const sound = await verify('--ca', join(site.data, 'signer', 'ca.pem'));
  expect(sound).toMatchObject({ code: 0, stdout: expect.stringContaining('no faults') });
  const checkpoint = /checkpoint: (\S+)/.exec(sound.stdout)?.[1] ?? '';

  await site.kill();
  const tables = ['events', 'head', 'checkpoints'];
  await query(tables.map((table) => `CREATE TABLE saved_${table} AS TABLE ${table}`).join(';'));
  const after = async (tampering: string, ...args: string[]) => {
    const restore = (table: string) =>
      `TRUNCATE ${table}; INSERT INTO ${table} TABLE saved_${table};`;
    await query(tables.map(restore).join('') + tampering);
    const { code, stdout } = await verify(...args);
    expect(code).toBe(1);
    return stdout;
  };

  const several = await after(`
    UPDATE events SET payload = payload || '\\x1a00' WHERE sequence = 2;
    DELETE FROM events WHERE sequence = 4;
    UPDATE events SET sequence = -sequence WHERE sequence IN (6, 7);
    UPDATE events SET sequence = 13 + sequence WHERE sequence < 0;
    UPDATE events SET patient_ids = '{hidden}' WHERE sequence = 9;
    DELETE FROM events WHERE sequence >= 10`);
  expect(several).toContain('event 2 was altered or moved');
  expect(several).toContain('event 4 is missing');
  expect(several).toContain('event 6 was altered or moved');
  expect(several).toContain('event 9 was altered: its search columns');
  expect(several).toContain('the tail is cut off');

  const cutWithItsTraces = `
    DELETE FROM events WHERE sequence > 8; DELETE FROM checkpoints WHERE sequence > 8;
    UPDATE head SET (sequence, hash) = (SELECT sequence, hash FROM events WHERE sequence = 8)`;
  expect(await after(cutWithItsTraces, '--checkpoint', checkpoint)).toContain('tail is cut off');

  const [previous, last] = await query(`
    SELECT * FROM (SELECT * FROM saved_events ORDER BY sequence DESC LIMIT 2) AS t ORDER BY 1`);
  const forged = nextLink(previous, Buffer.concat([last.payload, Buffer.from('9a0600', 'hex')]));
  const hash = `'\\x${forged.hash.toString('hex')}'`;
  const rehashed = await after(`
    UPDATE events SET payload = payload || '\\x9a0600', hash = ${hash} WHERE sequence = ${last.sequence};
    UPDATE head SET hash = ${hash};
    UPDATE checkpoints SET hash = ${hash} WHERE sequence = ${last.sequence}`);
  expect(rehashed).toContain(`the checkpoint at event ${last.sequence} has a wrong signature`);
});
