import { createHash, createPublicKey, verify } from 'node:crypto';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startSite, type TestSite, waitFor } from '../support/index.ts';
import {
  denial,
  encounter,
  fhirClient,
  observation,
  patient,
  publish,
  ref,
  sendHl7,
  seriesStored,
} from './client.ts';
import { startReceiver, subscription } from './receiver.ts';

let site: TestSite;
let receiver: Awaited<ReturnType<typeof startReceiver>>;
const fhir = fhirClient(() => site);
const settings = (more = {}) => ({
  spec: {
    fhir: { subscriptions: { allowedAddresses: ['127.0.0.1'], maxRetrySeconds: 1, ...more } },
  },
});

beforeAll(async () => {
  [site, receiver] = await Promise.all([startSite(settings()), startReceiver()]);
});
afterAll(async () => {
  await site.stop();
  receiver.stop();
});

const reaches = (id: string, status: string, options?) =>
  waitFor(
    `status ${status}`,
    async () => (await fhir.read(`Subscription/${id}`, options)).status === status,
  );

async function subscribe(topic: string, hook: string, more = {}, options?) {
  const stored = await fhir.create(subscription(topic, receiver.url(hook), more), options);
  await reaches(stored.id, 'active', options);
  return stored;
}

const about = (subject) => ({
  filterBy: [{ filterParameter: 'patient', value: ref(subject).reference }],
});
const focusIds = (events) => events.map(({ focus }) => focus.reference.split('/').at(-1));

it('shakes hands, signs as RFC 9421 says, and sends heartbeats', async () => {
  const parameter = [{ name: 'Authorization', value: 'Bearer of-the-subscriber' }];
  const { id } = await subscribe('study-available', 'signed?a=1', {
    parameter,
    heartbeatPeriod: 1,
  });
  const [{ headers, body }] = receiver.at('signed?a=1', 'handshake');
  expect(headers.authorization).toBe('Bearer of-the-subscriber');

  const digest = `sha-256=:${createHash('sha256').update(body).digest('base64')}:`;
  const parameters = headers['signature-input'].replace(/^gantry=/, '');
  const { keys } = await fhir.read('.well-known/jwks.json', { token: null });
  expect(parameters).toMatch(
    /^\("@method" "@target-uri" "content-type" "content-digest"\);created=\d+;/,
  );
  expect(parameters).toContain(`keyid="${keys[0].kid}";alg="rsa-v1_5-sha256"`);
  const base = [
    '"@method": POST',
    `"@target-uri": ${receiver.url('signed?a=1')}`,
    `"content-type": ${headers['content-type']}`,
    `"content-digest": ${digest}`,
    `"@signature-params": ${parameters}`,
  ].join('\n');
  const signature = Buffer.from(headers.signature.split(':')[1], 'base64');
  const key = createPublicKey({ key: keys[0], format: 'jwk' });
  expect([headers['content-digest'], verify('sha256', base, key, signature)]).toEqual([
    digest,
    true,
  ]);

  await waitFor('a heartbeat', () => receiver.at('signed?a=1', 'heartbeat')[0]);
  await fhir.ok('DELETE', `Subscription/${id}`);
});

it('tells of status changes of an encounter, in order, and of nothing else', async () => {
  const subject = patient();
  const { id } = await subscribe('encounter-status', 'status', {
    ...about(subject),
    content: 'full-resource',
    maxCount: 1,
  });
  const visit = await fhir.put(encounter(subject));
  await fhir.put(encounter(patient()));
  await fhir.put({ ...visit, priority: { text: 'urgent' } });
  await fhir.put({ ...visit, status: 'in-progress' });

  expect((await receiver.events('status', 2)).map(({ eventNumber }) => eventNumber)).toEqual([
    '1',
    '2',
  ]);
  const sent = receiver
    .at('status', 'event-notification')
    .map(({ bundle }) => bundle.entry[1].resource);
  expect(sent.map(({ meta }) => meta.versionId)).toEqual(['1', '3']);
  expect(await fhir.all(`Subscription/${id}/$status`)).toMatchObject([
    { type: 'query-status', status: 'active', eventsSinceSubscriptionStart: '2' },
  ]);
  const again = await fhir.read(`Subscription/${id}/$events?eventsSinceNumber=2`);
  expect(again.entry[1].resource).toEqual(sent[1]);
  await fhir.eventually(
    `AuditEvent?patient=${subject.id}&code=notification-sent`,
    ({ entry }) => entry,
  );
});

it('tells of an admission, a transfer and a discharge that come by HL7', async () => {
  await subscribe('admit-discharge-transfer', 'adt');
  for (const [trigger, bed] of [
    ['A01', 'W1'],
    ['A08', 'W1'],
    ['A02', 'W2'],
    ['A03', 'W2'],
  ]) {
    await sendHl7(
      site,
      `ADT^${trigger}`,
      'PID|||ADT1||TEST^ALPHA',
      `PV1||I|${bed}${'|'.repeat(16)}V1`,
    );
  }
  await fhir.eventually(
    'Encounter?identifier=V1&status=discharged,completed',
    ({ entry }) => entry,
  );
  const last = await fhir.put(encounter(patient(), { status: 'in-progress' }));
  expect(focusIds(await receiver.events('adt', 4)).indexOf(last.id)).toBe(3);
});

it('tells once that a study is available', async () => {
  await subscribe('study-available', 'study', {
    filterBy: [{ filterParameter: 'modality', value: 'CT' }],
  });
  const stored = (uid, ...more) => [
    'SeriesStored',
    seriesStored({ issuer: '', id: 'S' }, uid, ...more),
  ];
  await publish(
    site,
    stored('1.2.1', 1),
    stored('1.2.1', 2, { version: 2 }),
    stored('1.2.2', 1, { modality: 'MR' }),
    stored('1.2.3', 1),
  );
  expect(focusIds(await receiver.events('study', 2))).toEqual(
    await fhir.ids('ImagingStudy?modality=CT'),
  );
});

it('gives a subscriber only what its scopes and the Consents allow', async () => {
  const [me, other, silent] = [patient(), patient(), patient()];
  await fhir.put(denial(silent));
  const mine = { token: await site.token('patient/*.*', { patient: me.id }) };
  const lab = {
    token: await site.token('system/Subscription.* system/Observation.r', { subject: 'lab' }),
  };
  const { id } = await subscribe('result-finalised', 'mine', {}, mine);
  await subscribe('result-finalised', 'lab', {}, lab);

  await fhir.put(observation(silent));
  await fhir.put(observation(me, { status: 'preliminary' }));
  const theirs = await fhir.put(observation(other));
  const report = await fhir.put(observation(me, { resourceType: 'DiagnosticReport' }));
  const result = await fhir.put(observation(me));
  expect(focusIds(await receiver.events('mine', 2))).toEqual([report.id, result.id]);
  expect(focusIds(await receiver.events('lab', 2))).toEqual([theirs.id, result.id]);

  expect((await fhir.get(`Subscription/${id}/$events`, lab)).status).toBe(403);
  expect(await fhir.ids('Subscription', lab)).toHaveLength(1);
  const seenByOperator = await fhir.read(`Subscription/${id}`);
  expect((await fhir.send('PUT', `Subscription/${id}`, seenByOperator)).status).toBe(403);
  await fhir.ok('DELETE', `Subscription/${id}`);
  const beyond = subscription('study-available', receiver.url('lab'));
  expect((await fhir.send('POST', 'Subscription', beyond, lab)).status).toBe(403);
});

it("follows a client's own topic, with its query criteria", async () => {
  const url = 'https://example.org/topics/cancelled';
  const queryCriteria = {
    previous: 'status:not=cancelled',
    current: 'status=cancelled',
    requireBoth: true,
  };
  await fhir.create({
    resourceType: 'SubscriptionTopic',
    url,
    status: 'active',
    resourceTrigger: [{ resource: 'Encounter', queryCriteria }],
  });
  await subscribe(url, 'own', { content: 'empty' });
  await fhir.put(encounter(patient(), { status: 'cancelled' }));
  const visit = await fhir.put(encounter(patient()));
  const { meta } = await fhir.put({ ...visit, status: 'cancelled' });
  expect(await receiver.events('own', 1)).toEqual([
    { eventNumber: '1', timestamp: meta.lastUpdated },
  ]);
});

it('tells of each series of a growing study, though its history keeps only the last', async () => {
  const url = 'https://example.org/topics/grown';
  const resourceTrigger = [{ resource: 'ImagingStudy', supportedInteraction: ['update'] }];
  await fhir.create({ resourceType: 'SubscriptionTopic', url, status: 'active', resourceTrigger });
  await subscribe(url, 'grown');
  const events = [1, 2, 3, 4].map((series) => [
    'SeriesStored',
    seriesStored({ issuer: '', id: 'S' }, '1.2.4', series),
  ]);
  await publish(site, ...events);
  const told = focusIds(await receiver.events('grown', 3));
  expect(told).toEqual(Array(3).fill(...(await fhir.ids('ImagingStudy?series=1.2.4.4'))));
});

it('goes off at its end', async () => {
  const more = { end: '2020-01-01T00:00:00Z' };
  const { id } = await fhir.create(subscription('encounter-status', receiver.url('ended'), more));
  await reaches(id, 'off');
  expect(receiver.at('ended')).toEqual([]);
});

it('keeps an event through failures and a crash', async () => {
  const subject = patient();
  await subscribe('encounter-status', 'flaky', about(subject));
  receiver.statuses.set('flaky', 503);
  const visit = await fhir.put(encounter(subject));
  await waitFor('a failed attempt', () => receiver.at('flaky', 'event-notification')[0]);
  await fhir.eventually('Subscription/$status', (all) =>
    JSON.stringify(all).includes('answered 503'),
  );
  await site.kill();
  receiver.statuses.delete('flaky');
  await site.start();
  expect(focusIds(await receiver.events('flaky', 1))).toEqual([visit.id]);
});

it('follows no redirect, stops when the budget is spent, and resumes on request', async () => {
  await site.configure(settings({ maxAttempts: 2 }));
  const subject = patient();
  const stored = await subscribe('encounter-status', 'moved', about(subject));
  receiver.statuses.set('moved', 307);
  const visit = await fhir.put(encounter(subject));
  await reaches(stored.id, 'error');
  expect([receiver.at('moved', 'event-notification').length, receiver.at('redirected')]).toEqual([
    2,
    [],
  ]);

  receiver.statuses.delete('moved');
  await fhir.put(stored);
  expect(focusIds(await receiver.events('moved', 1))).toEqual([visit.id]);
});

it('connects only to addresses on the allow-list, whatever name leads to them', async () => {
  await site.configure(settings({ allowedAddresses: ['127.0.0.2'], maxAttempts: 1 }));
  const literal = await fhir.send(
    'POST',
    'Subscription',
    subscription('encounter-status', receiver.url('barred')),
  );
  expect([literal.status, literal.text]).toEqual([
    422,
    expect.stringContaining('allowedAddresses'),
  ]);

  const { id } = await fhir.create(
    subscription('encounter-status', `http://localhost:${receiver.port}/barred`),
  );
  await reaches(id, 'error');
  expect((await fhir.all(`Subscription/${id}/$status`))[0].error[0].text).toContain('allow-list');
  expect(receiver.at('barred')).toEqual([]);
});

it.each([
  ['topic', { topic: 'https://example.org/none' }],
  ['channelType', { channelType: { code: 'email' } }],
  ['parameter[0]', { parameter: [{ name: 'Host', value: 'elsewhere' }] }],
])('refuses a Subscription whose %s it cannot honour', async (element, more) => {
  const { body } = await fhir.send(
    'POST',
    'Subscription',
    subscription('encounter-status', receiver.url('x'), more),
  );
  expect(body.issue[0].expression).toEqual([`Subscription.${element}`]);
});
