// Each setting is tried beside its default. A row's time is moved back where days would have to pass.

import { generateKeyPairSync, sign } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Tag, writeDataSet } from '@gantry/dicom';
import { sql } from '@gantry/runtime';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { adt } from '../../services/hl7-gateway/src/testing/messages.ts';
import { jane, orm } from '../../services/hl7-gateway/src/testing/people.ts';
import { startReceiver, subscription } from '../fhir/receiver.ts';
import { hospitalAt, JANE, NAMELESS, seriesOf } from '../identity/hospital.ts';
import { requestCommitment } from '../ingest/commit.ts';
import { discontinueAsWrongEntry, registerPatient } from '../ingest/events.ts';
import {
  image,
  indexed,
  newSeries,
  post,
  retrieve,
  send,
  sendBytes,
  uidOf,
} from '../ingest/images.ts';
import { freePort, startSite, type TestSite, waitFor } from '../support/index.ts';
import { newOrder, Ward } from '../worklist/support.ts';
import { eventually } from './department.ts';

const base = {
  issuerOfPatientId: 'GEN',
  fhir: { subscriptions: { allowedAddresses: ['127.0.0.1'] } },
};
let site: TestSite;
const { fhir, hl7, store } = hospitalAt(() => site);
const configure = (spec, devices = {}) =>
  site.configure({ spec: { ...base, unknownCallers: 'Accept', ...spec }, devices });
beforeAll(async () => {
  site = await startSite({ spec: base });
});
afterAll(() => site?.stop());

it('hl7.arrivalEvents chooses the events that mark a step as arrived', async () => {
  const statusOf = async (accession) =>
    (await site.json(`/worklist/v1/steps?accession=${accession}`)).steps[0]?.status;
  const visit = (id) => {
    const now = new Date().toISOString().replace(/\D/g, '').slice(0, 14);
    const messages = [orm(jane(id), `NW|${id}`, { 18: id, 27: `^^^${now}` }), adt('A04', jane(id))];
    return hl7(...messages.map((text) => text.replace(/^((?:[^|]*\|){6})[^|]*/, `$1${now}+0000`)));
  };
  await visit('USUAL');
  await configure({ hl7: { arrivalEvents: ['A04'] } });
  await visit('EARLY');
  await eventually(async () =>
    expect([await statusOf('USUAL'), await statusOf('EARLY')]).toEqual(['SCHEDULED', 'ARRIVED']),
  );
});

it('worklist.expireAfterHours takes an old step off the worklist', async () => {
  const [ward, order] = [new Ward(site), newOrder()];
  await ward.place(order);
  await site.database('mwl-scp').query(sql`
    UPDATE steps SET fresh_at = now() - interval '3 hours'
    WHERE order_id = ${order.orderId}`);
  expect(await ward.listed(order)).toHaveLength(1);
  await configure({ worklist: { expireAfterHours: 2 } });
  expect(await ward.listed(order)).toHaveLength(0);
});

it('storage.patients.missingId refuses an image with no ID, or gives it one', async () => {
  await configure({ storage: { patients: { missingId: 'Refuse' } } });
  expect(await send(site, [image(newSeries({ PatientID: '' }))])).toEqual([0xa900]);
  await configure({
    storage: { patients: { missingId: 'Generate', generatedIdPattern: 'NEW-$$$$$$$$' } },
  });
  expect((await retrieve(site, await store('', NAMELESS))).string(Tag.PatientID)).toMatch(
    /^NEW-\w{8}$/,
  );
});

it('storage.hideIncorrectWorklistEntry decides whether such images are withdrawn', async () => {
  const outcomes = [];
  for (const hideIncorrectWorklistEntry of [false, true]) {
    await configure({ storage: { hideIncorrectWorklistEntry } });
    const sent = await store(`WRONG${outcomes.length}`, JANE);
    await discontinueAsWrongEntry(site, {
      ...seriesOf(sent),
      ...JANE,
      PatientID: sent.string(Tag.PatientID),
    });
    await waitFor(
      'the relay',
      async () => (await site.database('mwl-scp').query(sql`SELECT FROM outbox`)).length === 0,
    );
    // The archive applies events in order, so it has then seen the one before.
    await registerPatient(site, newSeries());
    outcomes.push(Boolean(await indexed(site, sent)));
  }
  expect(outcomes).toEqual([true, false]);
});

it('storage.limits.largeObjectsAtOnce makes a second large object wait for the first', async () => {
  await configure({ storage: { limits: { largeObjectsAtOnce: 1 } } });
  const [first, second] = [image(newSeries(), 1800), image(newSeries(), 1800)];
  const release = new AbortController();
  async function* stalling() {
    const bytes = writeDataSet(first);
    yield bytes.subarray(0, -100);
    await once(release.signal, 'abort');
    yield bytes.subarray(-100);
  }
  const incoming = join(site.data, 'blobs', '.incoming');
  const drafts = (mebibytes) =>
    readdirSync(incoming).filter(
      (name) => statSync(join(incoming, name)).size > mebibytes * 2 ** 20,
    ).length;
  const answers = [sendBytes(site, uidOf(first), stalling())];
  await waitFor('the first to have its turn', () => drafts(4.5) === 1);
  answers.push(sendBytes(site, uidOf(second), writeDataSet(second)));
  await waitFor('the second to come near the limit', () => drafts(2.5) === 2);
  expect(
    await send(
      site,
      Array.from({ length: 20 }, () => image()),
    ),
  ).toEqual(Array(20).fill(0));
  expect([drafts(4.5), await indexed(site, second)]).toEqual([1, undefined]);
  release.abort();
  expect((await Promise.all(answers)).map(({ status }) => status)).toEqual([0, 0]);
});

it("supply.issuerOfAccessionNumber gives its universalIdType to a device's images", async () => {
  const issuerOfAccessionNumber = { universalId: 'ris.example', universalIdType: 'DNS' };
  await configure(
    {},
    { scanner: { aeTitle: 'SCANNER', storage: { supply: { issuerOfAccessionNumber } } } },
  );
  const issuer = (await retrieve(site, await store('TYPED', JANE, { AccessionNumber: 'T1' }))).item(
    Tag.IssuerOfAccessionNumberSequence,
  );
  expect([issuer.string(Tag.UniversalEntityID), issuer.string(Tag.UniversalEntityIDType)]).toEqual([
    'ris.example',
    'DNS',
  ]);
});

it('storage.commitmentRetryHours ends the attempts, which the list of jobs shows and pages', async () => {
  const devices = {
    committer: {
      aeTitle: 'COMMITTER',
      address: { host: '127.0.0.1', port: await freePort() },
      storage: { commitmentReport: 'NewAssociation' },
    },
  };
  await configure({ storage: { commitmentRetryHours: 3 } }, devices);
  for (let count = 0; count < 2; count++) await (await requestCommitment(site, image())).release();
  const list = '/v1/operations/jobs?kind=commit';
  const states = async () => (await site.json(list)).jobs.map(({ state }) => state);
  await eventually(async () => expect(await states()).toEqual(['retrying', 'retrying']));
  await site
    .database('storescp')
    .query(sql`UPDATE commitments SET requested_at = now() - key * interval '2 hours'`);
  await eventually(async () => expect(await states()).toEqual(['retrying', 'failed']));

  const first = await site.fetch(`${list}&limit=1`);
  const [{ id }] = (await first.json()).jobs;
  const next = await site.json(/<(.*)>; rel="next"/.exec(first.headers.get('link'))[1]);
  expect(next.jobs).toMatchObject([
    { service: 'storescp', state: 'failed', error: expect.stringContaining('COMMITTER') },
  ]);
  const cancel = (job, token?) =>
    site.fetch(`/v1/operations/jobs/storescp/${job}/cancel`, { ...post(), token });
  const statuses = [
    await cancel(id, await site.token('gantry/operations.read')),
    await cancel(id),
    await cancel(10 ** 9),
  ];
  expect([statuses.map(({ status }) => status), await states()]).toEqual([
    [403, 204, 404],
    ['cancelled', 'failed'],
  ]);
  expect(await site.metrics()).toMatch(/^gantry_commitments_pending\S* 0$/m);
});

it('hl7.journalRetentionDays and fhir.subscriptions.retentionDays remove what is older', async () => {
  await configure({});
  const receiver = await startReceiver();
  const { id } = await fhir.create(subscription('study-available', receiver.url('kept')));
  await hl7(adt('A04', jane('KEPT')));
  for (let count = 0; count < 2; count++) await store('KEPT', JANE);
  const events = async () =>
    (await fhir.read(`Subscription/${id}/$events`)).entry[0].resource.notificationEvent.map(
      ({ eventNumber }) => Number(eventNumber),
    );
  await eventually(async () => expect((await events()).length).toBeGreaterThan(1));
  const messages = async () => (await site.json('/messaging/v1/messages')).messages.length;
  const before = await messages();
  await site
    .database('hl7-gateway')
    .query(
      sql`UPDATE messages SET received_at = now() - interval '1 day' * (CASE WHEN position = 1 THEN 3 ELSE 1 END)`,
    );
  await site
    .database('fhir-api')
    .query(
      sql`UPDATE notifications SET created_at = now() - interval '1 day' * (CASE WHEN event_number = 1 THEN 3 ELSE 1 END)`,
    );
  await configure({
    hl7: { journalRetentionDays: 2 },
    fhir: { subscriptions: { ...base.fhir.subscriptions, retentionDays: 2 } },
  });
  await site.restartAsToday();
  await eventually(async () =>
    expect([await messages(), (await events())[0]]).toEqual([before - 1, 2]),
  );
  receiver.stop();
});

it('oidc.jwksUrl names the keys to trust, and oidc.consoleClientId the client of the console', async () => {
  const pairs = {
    discovered: generateKeyPairSync('ed25519'),
    named: generateKeyPairSync('ed25519'),
  };
  const provider = createServer(({ url }, response) => {
    const key = pairs[url.slice(1)]?.publicKey.export({ format: 'jwk' });
    const endpoints = {
      authorization_endpoint: `${issuer}/authorize`,
      token_endpoint: `${issuer}/token`,
    };
    response.end(
      JSON.stringify(
        key ? { keys: [key] } : { issuer, jwks_uri: `${issuer}/discovered`, ...endpoints },
      ),
    );
  });
  await once(provider.listen(0, '127.0.0.1'), 'listening');
  const issuer = `http://127.0.0.1:${provider.address().port}`;
  await configure({
    oidc: {
      issuer,
      audience: 'gantry',
      jwksUrl: `${issuer}/named`,
      consoleClientId: 'pacs-admins',
    },
  });
  await site.restartAsToday();
  const claims = {
    iss: issuer,
    aud: 'gantry',
    sub: 'tester',
    scope: 'user/*.read',
    exp: Date.now() / 1000 + 600,
  };
  const signed = [{ alg: 'EdDSA' }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  const statuses = [];
  for (const { privateKey } of Object.values(pairs)) {
    const token = `${signed}.${sign(null, Buffer.from(signed), privateKey).toString('base64url')}`;
    statuses.push((await site.fetch('/fhir/r5/Patient', { token })).status);
  }
  expect(statuses).toEqual([401, 200]);
  expect(JSON.stringify(await site.json('/console/settings.json', { token: null }))).toContain(
    '"clientId":"pacs-admins"',
  );
  provider.close().closeAllConnections();
});
