import { createHash, randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { request as forward } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { Tag } from '@gantry/dicom';
import { Secrets } from '@gantry/runtime';
import { openBlobStore } from '@gantry/runtime/host';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { ABSENT, department, person, pidOf, STATION } from '../exam/department.ts';
import { image, newSeries, retrieve, send } from '../ingest/images.ts';
import { startReceiver } from '../retrieve/receiver.ts';
import {
  gantry,
  startS3,
  startSite,
  temporaryDirectory,
  waitFor,
  writeManifests,
} from '../support/index.ts';
import { gauge, serve } from './support.ts';

vi.setConfig({ testTimeout: 180_000 });

let s3: Awaited<ReturnType<typeof startS3>>;
beforeAll(async () => {
  s3 = await startS3();
});
afterAll(() => s3.stop());

const refusal = (status: number, code: string, text = code) => ({
  status,
  body: `<Error><Code>${code}</Code><Message>${text}</Message></Error>`,
});

/** The S3 server behind TLS from a private authority, and behind a rule that may answer in its place. */
async function bucketWith({ onTestFinished }, rule, more = {}) {
  const front = await serve(async (request, response) => {
    const body = await buffer(request);
    const own = rule(request, body);
    if (own === 'silence') return;
    if (own) return response.writeHead(own.status, { 'content-type': 'text/xml' }).end(own.body);
    const { method, headers } = request;
    const passed = forward(s3.endpoint + request.url, { method, headers }, (answer) => {
      answer.pipe(response.writeHead(answer.statusCode, answer.headers));
      response.on('close', () => answer.destroy());
    });
    passed.on('error', () => response.destroy()).end(body);
  }, true);
  onTestFinished(front.stop);
  const prefix = `${randomBytes(4).toString('hex')}/`;
  const settings = {
    bucket: s3.bucket,
    prefix,
    endpoint: front.url,
    secretName: 's3',
    caSecretName: 'ca',
    ...more,
  };
  return { spec: { blobStore: { s3: settings } }, secrets: { s3: s3.credentials, ca: front.ca } };
}

async function siteOn(context, { spec, ...more }) {
  const site = await startSite({
    spec: { ...spec, issuerOfPatientId: 'GENERAL', storage: { seriesStoredDelaySeconds: 0 } },
    devices: { ct: { aeTitle: STATION, modalities: ['CT'] } },
    ...more,
  });
  context.onTestFinished(() => site.stop());
  return site;
}

async function storeOf(manifests) {
  const data = temporaryDirectory();
  const { spec } = await writeManifests(data, manifests);
  return openBlobStore(spec, new Secrets(join(data, 'secrets')), data);
}

test.concurrent.for([
  ['answers 503', refusal(503, 'SlowDown')],
  ['refuses its keys', refusal(403, 'AccessDenied')],
  ['is silent', 'silence'],
])(
  'a merge and a withdrawal wait while S3 %s, and are not parked (O5)',
  async ([, fault], context) => {
    let current: unknown;
    const site = await siteOn(context, await bucketWith(context, () => current));
    const { examine, hl7, filedAs, shows } = department(() => site);
    const [retired, survivor] = [person(), person()];
    const [merged, mistaken] = [await examine(retired), await examine()];
    await mistaken.start();

    current = fault;
    await hl7('ADT^A40', pidOf(survivor), `MRG|${retired.id}`);
    const reason = { CodeValue: '110514', CodingSchemeDesignator: 'DCM', CodeMeaning: 'Wrong' };
    await mistaken.end([mistaken.first], 'DISCONTINUED', {
      PerformedProcedureStepDiscontinuationReasonCodeSequence: [reason],
    });
    await waitFor('the consumer to wait', () =>
      /the blob store is unavailable.*consuming events for storescp failed/.test(site.logs()),
    );
    const up = () => gauge(site, 'gantry_dependency_up.dependency="blob-store",service="storescp"');
    await waitFor('the gauge', async () => (await up()) === 0);
    current = undefined;

    await filedAs(merged.uid, survivor);
    await shows(mistaken.uid, ABSENT);
    expect(await gauge(site, 'gantry_parked_events')).toBe(0);
  },
);

test.concurrent('an outage of S3 costs a forward no attempt', async (context) => {
  const pacs = await startReceiver();
  context.onTestFinished(pacs.stop);
  let isDown = true;
  const { spec, secrets } = await bucketWith(context, ({ method, url }) =>
    isDown && method === 'GET' && url.includes('/images/') ? refusal(503, 'SlowDown') : undefined,
  );
  const site = await siteOn(context, {
    spec: { ...spec, forwarding: [{ name: 'all', destination: 'PACS', maxAttempts: 1 }] },
    devices: { pacs: { aeTitle: 'PACS', address: { host: '127.0.0.1', port: pacs.port } } },
    secrets,
  });
  await send(site, [image()]);
  await waitFor('two tries', () => pacs.associations.length >= 2);
  isDown = false;
  await waitFor('the copy', () => pacs.received.length === 1);
});

test.concurrent('a slow reader gets the whole of an object (O12)', async (context) => {
  const store = await storeOf(await bucketWith(context, () => undefined));
  const bytes = randomBytes(40 * 2 ** 20);
  await store.put('images/large', bytes);
  const read = async (range) => {
    const chunks = [];
    // Longer than the S3 client bears silence.
    for await (const chunk of await store.read('images/large', range))
      if (chunks.push(chunk) === 1) await sleep(24_000);
    return Buffer.concat(chunks).equals(bytes.subarray(range.start, range.end));
  };
  expect(await Promise.all([read({}), read({ start: 1000, end: bytes.length - 1000 })])).toEqual([
    true,
    true,
  ]);
});

test.concurrent('a bucket with Object Lock and a private authority takes small and large images (O10, O14)', async (context) => {
  const writes = [];
  const manifests = await bucketWith(context, ({ method, headers, url }, body) => {
    if (method !== 'PUT') return undefined;
    writes.push(url);
    const isChecked = headers['content-md5'] === createHash('md5').update(body).digest('base64');
    return isChecked ? undefined : refusal(400, 'InvalidRequest');
  });
  const site = await siteOn(context, manifests);
  const images = [image(newSeries()), image(newSeries(), 2200)];
  expect(await send(site, images)).toEqual([0, 0]);
  for (const sent of images)
    expect(
      (await retrieve(site, sent)).bytes(Tag.PixelData).equals(sent.bytes(Tag.PixelData)),
    ).toBe(true);
  expect(writes.filter((url) => url.includes('partNumber='))).toHaveLength(2);
});

test.concurrent("clean-up aborts Gantry's own uploads, and no other program's (O11)", async (context) => {
  const own = await startS3();
  context.onTestFinished(own.stop);
  const alone = await storeOf(own.manifests);
  const bucket = `${own.endpoint}/${own.bucket}`;
  for (const key of ['backups/db.tar', 'images/cut-off', 'imagesets/a'])
    await fetch(`${bucket}/${key}?uploads`, { method: 'POST' });
  expect(await alone.reclaim(0)).toBe(1);
  const left = await (await fetch(`${bucket}?uploads`)).text();
  expect(left.match(/(?<=<Key>)[^<]+/g)).toEqual(['backups/db.tar', 'imagesets/a']);
});

test.concurrent('a web identity is traded for keys at the token service (O18)', async (context) => {
  const tokenFile = join(temporaryDirectory(), 'token');
  writeFileSync(tokenFile, 'of-the-service-account');
  const roleArn = 'arn:aws:iam::000000000000:role/archive';
  const manifests = await bucketWith(context, ({ url, headers }, body) => {
    if (url !== '/') {
      const isAssumed =
        headers.authorization?.includes('Credential=ASSUMED/') &&
        headers['x-amz-security-token'] === 'session';
      return isAssumed ? undefined : refusal(403, 'AccessDenied');
    }
    const asked = new URLSearchParams(`${body}`);
    if (
      asked.get('WebIdentityToken') !== 'of-the-service-account' ||
      asked.get('RoleArn') !== roleArn
    )
      return refusal(403, 'AccessDenied');
    const keys =
      '<AccessKeyId>ASSUMED</AccessKeyId><SecretAccessKey>s</SecretAccessKey><SessionToken>session</SessionToken>';
    const until = `<Expiration>${new Date(Date.now() + 3_600_000).toISOString()}</Expiration>`;
    const result = `<AssumeRoleWithWebIdentityResult><Credentials>${keys}${until}</Credentials></AssumeRoleWithWebIdentityResult>`;
    return {
      status: 200,
      body: `<AssumeRoleWithWebIdentityResponse>${result}</AssumeRoleWithWebIdentityResponse>`,
    };
  });
  const settings = manifests.spec.blobStore.s3;
  Object.assign(settings, {
    secretName: undefined,
    webIdentity: { roleArn, stsEndpoint: settings.endpoint },
  });
  const site = await siteOn(context, {
    ...manifests,
    env: { AWS_WEB_IDENTITY_TOKEN_FILE: tokenFile },
  });
  expect(await send(site, [image()])).toEqual([0]);
});

test.concurrent.for([
  [{}, undefined, /^blob-store ok$/m],
  [
    { bucket: 'misspelt' },
    undefined,
    /blob-store FAILED: .*Create the bucket, or correct spec.blobStore.s3.bucket/,
  ],
  [{ caSecretName: undefined }, undefined, /blob-store FAILED: .*spec.blobStore.s3.caSecretName/],
  [{}, 'PUT', /blob-store FAILED: Access Denied. Allow listing the bucket/],
  [{}, 'DELETE', /blob-store ok\n +warning: nothing can be deleted/],
])('gantry check says what to change: %o, refusing %s', async ([more, refused, said], context) => {
  const data = temporaryDirectory();
  const rule = ({ method }) =>
    method === refused ? refusal(403, 'AccessDenied', 'Access Denied') : undefined;
  await writeManifests(data, await bucketWith(context, rule, more));
  const { code, stdout } = await gantry([
    'check',
    '--site',
    join(data, 'site.yaml'),
    '--data',
    data,
  ]);
  expect([code, stdout]).toEqual([
    said.source.includes('FAILED') ? 1 : 0,
    expect.stringMatching(said),
  ]);
});
