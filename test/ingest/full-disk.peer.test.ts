import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Tag } from '@gantry/dicom';
import { createTestDatabase } from '@gantry/runtime/testing';
import { expect, it, onTestFinished } from 'vitest';
import { gauge } from '../outages/support.ts';
import { gantryEntry, peer, start, TestSite, waitFor, writeManifests } from '../support/index.ts';
import { image, indexed, newSeries, post, retrieve, send } from './images.ts';

/** A site whose images go to a 4 MiB file system that only its own process can see. */
async function startCrampedSite(spec = {}) {
  const database = await createTestDatabase();
  const site = new TestSite({}, database);
  onTestFinished(() => site.stop());
  await writeManifests(site.data, { spec });
  const blobs = join(site.data, 'blobs');
  mkdirSync(blobs);
  const up = [
    'up',
    '--data',
    site.data,
    '--site',
    join(site.data, 'site.yaml'),
    '--ephemeral-ports',
  ];
  const script = 'mount -t tmpfs -o size=4m tmpfs "$0" && exec "$@"';
  const command = ['sh', '-c', script, blobs, process.execPath, ...gantryEntry, ...up];
  const env = { GANTRY_DATABASE_URL: database.url };
  site.process = start(peer('unshare'), ['--map-root-user', '--mount', ...command], { env });
  site.endpoints = await site.process.until('endpoints.json', () =>
    JSON.parse(readFileSync(join(site.data, 'endpoints.json'), 'utf8')),
  );
  site.databaseUrl = database.url;
  return site;
}

it('answers A700 when the disk is full, keeps what it acknowledged, and goes on', async () => {
  const site = await startCrampedSite();
  const series = newSeries();
  const sent = [900, 900, 900, 32].map((side) => image(series, side));
  expect(await send(site, sent)).toEqual([0, 0, 0xa700, 0]);
  expect(await indexed(site, sent[2])).toBeUndefined();
  for (const one of [sent[0], sent[1], sent[3]]) {
    expect((await retrieve(site, one)).bytes(Tag.PixelData).equals(one.bytes(Tag.PixelData))).toBe(
      true,
    );
  }
  expect(await site.metrics()).toMatch(
    /gantry_store_refusals_total\{.*reason="storage-failed".* 1/,
  );
  expect(site.logs()).toContain('disk is full');
});

it('refuses images while only the reserve is left, and takes them once a purge has made room', async () => {
  const site = await startCrampedSite({ storage: { limits: { reserveMebibytes: 3 } } });
  const [large, small] = [image(newSeries(), 900), image()];
  expect(await send(site, [large])).toEqual([0]);
  await waitFor(
    'the gauge',
    async () => (await gauge(site, 'gantry_storage_free_bytes')) < 3 * 2 ** 20,
  );
  expect(await gauge(site, 'gantry_storage_size_bytes')).toBe(4 * 2 ** 20);
  expect(await send(site, [small])).toEqual([0xa700]);
  const { id } = await site.json(`/dicomweb/studies/${large.string(Tag.StudyInstanceUID)}`, {
    method: 'DELETE',
  });
  await site.json(`/archive/v1/changes/${id}/purge`, post({ reason: 'to make room' }));
  await waitFor('room', async () => (await send(site, [small]))[0] === 0);
});
