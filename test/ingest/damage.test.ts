import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Tag } from '@gantry/dicom';
import { Status } from '@gantry/dimse';
import { sql } from '@gantry/runtime';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ask, type Receiver, startReceiver } from '../retrieve/receiver.ts';
import { gantry, startSite, type TestSite, waitFor } from '../support/index.ts';
import { commits, committer } from './commit.ts';
import {
  CT,
  cases,
  EXPLICIT,
  image,
  indexed,
  newSeries,
  post,
  retrieve,
  send,
  signed,
  uidOf,
} from './images.ts';
import { flipByte, loseDatabase } from './stores.ts';

let site: TestSite;
let receiver: Receiver;
let devices = {};
beforeAll(async () => {
  receiver = await startReceiver();
  devices = {
    committer,
    scanner: { aeTitle: 'SCANNER' },
    viewer: { aeTitle: 'VIEWER', allow: ['Query', 'Retrieve'] },
    receiver: { aeTitle: 'RECEIVER', address: { host: '127.0.0.1', port: receiver.port } },
  };
  site = await startSite({ devices });
});
afterAll(async () => {
  await site?.stop();
  receiver?.stop();
});

const archive = (command) => gantry(['archive', command, '--data', site.data]);
const listed = async () =>
  (await site.json('/archive/v1/damaged')).files.map((file) => file.sopInstanceUid);
const alarms = async () =>
  Number(/^gantry_damaged_files\{state="damaged".* (\d+)$/m.exec(await site.metrics())?.[1]);

async function signedImage(side = 32, attributes = {}) {
  const series = newSeries(attributes);
  const sent = image(series, side);
  await send(site, [sent]);
  const row = await signed(site, sent);
  const study = `/dicomweb/studies/${row.study}`;
  return { sent, series, row, study, path: `${study}/series/${row.series}/instances/${row.uid}` };
}

async function arrives(path, accept = '*/*') {
  try {
    const response = await site.fetch(path, { headers: { accept } });
    await response.arrayBuffer();
    return response.ok;
  } catch {
    return false;
  }
}

const completes = async (operation, { series }, options) =>
  (
    await ask(site, operation, { StudyInstanceUID: series.StudyInstanceUID }, options).catch(
      () => [],
    )
  ).at(-1)?.status === Status.Success;
const forGet = () => ({
  store: receiver.store,
  contexts: [
    { abstractSyntax: CT, transferSyntaxes: [EXPLICIT], roles: { scu: false, scp: true } },
  ],
});

const routes = {
  'WADO-RS': ({ study }) => arrives(study),
  'as received': ({ path }) => arrives(`${path}?view=received`),
  transcoded: ({ path }) => arrives(path, 'application/dicom; transfer-syntax=1.2.840.10008.1.2'),
  ZIP: ({ study }) => arrives(study, 'application/zip'),
  frames: ({ path }) => arrives(`${path}/frames/1`),
  bulk: ({ path }) => arrives(`${path}/bulk/7FE00010`),
  rendered: ({ path }) => arrives(`${path}/rendered`),
  thumbnail: ({ study }) => arrives(`${study}/thumbnail`),
  dump: ({ path }) => arrives(`${path}/dump`),
  'C-GET': (one) => completes('get', one, forGet()),
  'C-MOVE': (one) => completes('move', one),
  commitment: ({ sent }) => commits(site, sent),
};

// A large file is read in pieces, and a corrected one is parsed on its way out.
describe.each([
  ['a small file', 32, {}],
  ['a large file', 740, {}],
  ['a large corrected file', 740, { PatientID: '' }],
])('%s whose pixels change on disk (A2)', (_name, side, attributes) => {
  it('goes out by no route, whichever is asked first, until it is sent again', async () => {
    const one = await signedImage(side, attributes);
    for (const [name, succeeds] of Object.entries(routes)) {
      expect(await succeeds(one), `${name}, intact`).toBe(true);
      await flipByte(site, (await indexed(site, one.sent)).blob_key);
      receiver.reset();
      expect(await succeeds(one), `${name}, damaged`).toBe(false);
      expect([receiver.received, await listed()], name).toEqual([[], [uidOf(one.sent)]]);
      expect(await routes.frames(one), `frames after ${name}`).toBe(false);
      expect(await send(site, [one.sent])).toEqual([0]);
      expect(await listed(), name).toEqual([]);
    }
    expect(
      (await retrieve(site, one.sent)).bytes(Tag.PixelData).equals(one.sent.bytes(Tag.PixelData)),
    ).toBe(true);
  });
});

it('finds damage by the scrub, says so, and serves a file that is put back from a backup', async () => {
  const one = await signedImage();
  await flipByte(site, one.row.blob_key);
  await site.configure({
    devices,
    spec: { storage: { scrub: { mebibytesPerSecond: 1000, pauseHours: 5 } } },
  });
  const scrub = async () => (await site.json('/v1/operations/jobs?kind=scrub')).jobs[0];
  await site.json(`/v1/operations/jobs/storescp/${(await scrub()).id}/retry`, post());
  await waitFor('the alarm', async () => (await alarms()) === 1);
  const rested = await waitFor('the end of the pass', async () => {
    const job = await scrub();
    return job.state === 'waiting' && job;
  });
  expect([rested.done, Math.round((Date.parse(rested.dueAt) - Date.now()) / 3_600_000)]).toEqual([
    4, 5,
  ]);
  const refusal = await site.fetch(one.study);
  expect([refusal.status, (await refusal.json()).detail]).toEqual([
    500,
    `the stored file is damaged: send instance ${one.row.uid} again`,
  ]);
  expect((await site.json(`${one.study}/instances`))[0]['00080056'].Value).toEqual(['UNAVAILABLE']);

  await flipByte(site, one.row.blob_key);
  expect(await archive('verify')).toMatchObject({ code: 0 });
  expect([await alarms(), await routes['WADO-RS'](one)]).toEqual([0, true]);
});

it('does not hand out or release a damaged file from the quarantine', async () => {
  const { series } = await signedImage();
  const other = image({ ...series, PatientID: 'ANOTHER' });
  await send(site, [other]);
  const [{ id }] = await cases(site, series);
  const path = `/archive/v1/quarantine/${id}`;
  expect(await arrives(`${path}/file`)).toBe(true);
  const [{ blob_key }] = await site
    .database('storescp')
    .query(sql`SELECT blob_key FROM quarantine WHERE key = ${id}`);
  await flipByte(site, blob_key);
  expect([
    await arrives(`${path}/file`),
    (await site.fetch(`${path}/release`, post())).status,
  ]).toEqual([false, 500]);
  await send(site, [other]);
  expect([await arrives(`${path}/file`), await listed()]).toEqual([true, []]);
});

it('believes nothing of a damaged file in a reindex, and takes the good copy (A3)', async () => {
  const [pixels, patient, short, repaired] = [
    await signedImage(),
    await signedImage(),
    await signedImage(),
    await signedImage(),
  ];
  const pathOf = ({ row }) => join(site.data, 'blobs', row.blob_key);
  await flipByte(site, pixels.row.blob_key);
  writeFileSync(
    pathOf(patient),
    readFileSync(pathOf(patient), 'latin1').replace('TEST^ALPHA', 'TEST^OMEGA'),
    'latin1',
  );
  writeFileSync(pathOf(short), readFileSync(pathOf(short)).subarray(0, -100));
  await flipByte(site, repaired.row.blob_key);
  await send(site, [repaired.sent]);
  await loseDatabase(site);

  const damaged = [pixels, patient, short];
  const { code, stdout } = await archive('reindex');
  expect([code, stdout]).toEqual([1, expect.stringContaining('0 unreadable, 3 damaged')]);
  for (const { sent, row } of damaged) {
    expect(stdout).toContain(`${row.blob_key} (${row.uid}) is damaged`);
    expect([await indexed(site, sent), await commits(site, sent)]).toEqual([undefined, false]);
  }
  expect([
    await alarms(),
    (await archive('verify')).code,
    await commits(site, repaired.sent),
  ]).toEqual([3, 1, true]);

  await send(site, [pixels.sent, patient.sent]);
  rmSync(pathOf(short));
  expect([await cases(site, pixels.series), await commits(site, pixels.sent)]).toEqual([[], true]);
  expect([(await archive('verify')).code, await alarms()]).toEqual([0, 0]);
});
