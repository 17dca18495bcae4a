// Replaces the archive of a release by today's while images come, as a rolling upgrade does.
import { join } from 'node:path';
import { Tag, valueElement } from '@gantry/dicom';
import { sql } from '@gantry/runtime';
import { createTestDatabase } from '@gantry/runtime/testing';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { eventually, studyPath } from '../exam/department.ts';
import {
  cases,
  image,
  indexed,
  newSeries,
  retrieve,
  retrieveFile,
  send,
  signed,
  uidOf,
} from '../ingest/images.ts';
import { flipByte } from '../ingest/stores.ts';
import { type Receiver, startReceiver } from '../retrieve/receiver.ts';
import { waitFor } from '../support/index.ts';
import { type Replica, SeparateServices } from '../support/separate-services.ts';
import { directoryOfRelease, releases } from './releases.ts';

describe.each(releases)('the index of release %s', (commit) => {
  let site: SeparateServices;
  let receiver: Receiver;
  let database: Awaited<ReturnType<typeof createTestDatabase>>;
  const [large, unsigned, mixed, returned, routed] = [1, 2, 3, 4, 5].map(() => newSeries());
  const images = Array.from({ length: 300 }, (_, at) => image({ ...large, InstanceNumber: at }, 4));
  const waiting = image({ ...unsigned, Modality: 'MR' });
  const before = { metadata: '', file: Buffer.alloc(0) };

  const query = (statement) => site.database('storescp').query(statement);
  const metadataPath = ({ StudyInstanceUID }) => `/dicomweb/studies/${StudyInstanceUID}/metadata`;
  const metadataOf = async (series) => (await site.fetch(metadataPath(series))).text();
  const wholeRows = async () =>
    (await query(sql`SELECT FROM instances WHERE metadata LIKE '{%' OR signature IS NOT NULL`))
      .length;

  /** With this replica's port in the place of the load balancer's. */
  async function through<Result>(replica: Replica, work: () => Promise<Result>) {
    const { storage } = site.endpoints;
    site.endpoints.storage = { ...storage, port: replica.ports.storage };
    try {
      return await work();
    } finally {
      site.endpoints.storage = storage;
    }
  }

  beforeAll(async () => {
    [database, receiver] = await Promise.all([createTestDatabase(), startReceiver()]);
    receiver.answer = () => 0xa700;
    site = new SeparateServices({
      databaseUrl: database.url,
      entry: [join(directoryOfRelease(commit), 'dist', 'gantry.js')],
      spec: {
        forwarding: [
          {
            name: 'copy',
            destination: 'RECEIVER',
            modalities: ['MR'],
            maxRetrySeconds: 1,
            maxAttempts: 1000,
          },
        ],
      },
      devices: {
        scanner: { aeTitle: 'SCANNER' },
        slow: { aeTitle: 'SLOW', storage: { seriesStoredDelaySeconds: 3600 } },
        receiver: { aeTitle: 'RECEIVER', address: { host: '127.0.0.1', port: receiver.port } },
      },
    });
    await site.start();
    const original = image(returned);
    await send(site, [
      ...images,
      original,
      image(routed).put(valueElement(Tag.StudyDescription, 'UN', Buffer.from('HEAD'))),
    ]);
    await send(site, [await retrieve(site, original)]);
    await waitFor(
      'the signatures',
      async () => (await query(sql`SELECT FROM instances WHERE signature IS NULL`)).length === 0,
    );
    Object.assign(before, {
      metadata: await metadataOf(large),
      file: await retrieveFile(site, images[7]),
    });
    await site.remove(site.of('signer')[0], 'SIGTERM');
    await send(site, [waiting], { from: 'SLOW' });
  });
  afterAll(async () => {
    receiver?.stop();
    await site?.stop();
    await database?.drop();
  });

  it('is shared by a replica of each release, which read what the other stores', async () => {
    const [earlier] = site.of('storescp');
    const replicas = [earlier, await site.add('storescp')];
    for (const replica of replicas)
      await through(replica, () => send(site, [image(mixed), image(mixed)]));
    for (const { ports } of replicas) {
      const headers = { authorization: `Bearer ${site.endpoints.token}` };
      const found = await (
        await fetch(`http://127.0.0.1:${ports.http}${metadataPath(mixed)}`, { headers })
      ).json();
      expect(found.map((one) => one['00280010'].Value)).toEqual([[32], [32], [32], [32]]);
    }
    expect(await cases(site, returned)).toMatchObject([{ reason: 'differing-duplicate' }]);
    expect(await wholeRows()).toBe(307);
  });

  it('is made small in the background, goes on after a crash, and serves the same meanwhile', async () => {
    const [earlier, today] = site.of('storescp');
    // A row that is locked stops the step halfway.
    await site.database('storescp').transaction(async (transaction) => {
      await transaction.query(
        sql`SELECT FROM instances WHERE uid = ${uidOf(images[200])} FOR SHARE`,
      );
      await site.remove(earlier, 'SIGTERM');
      await waitFor('half of the rows', async () => (await wholeRows()) === 107);
      expect(await metadataOf(large)).toBe(before.metadata);
      expect(await send(site, [image()])).toEqual([0]);
      await site.remove(today, 'SIGKILL');
    });
    await Promise.all([site.add('storescp'), site.add('signer')]);
    await waitFor(
      'the upgrade',
      async () => (await query(sql`SELECT FROM backfills WHERE not_before <= now()`)).length === 0,
    );
    expect([await wholeRows(), await metadataOf(large)]).toEqual([0, before.metadata]);
    expect(await retrieveFile(site, images[7])).toEqual(before.file);
  });

  it('has the work done that the last earlier replica left', async () => {
    await signed(site, waiting);
    receiver.answer = () => 0;
    await eventually(async () => {
      expect(await site.json(`/fhir/r5/${studyPath(unsigned.StudyInstanceUID)}`)).toMatchObject({
        numberOfInstances: 1,
      });
      expect(receiver.received.map(({ uid }) => uid)).toEqual([uidOf(waiting)]);
    });
  });

  it("is corrected where it took the archive's own copy for another, or left a value as UN", async () => {
    await eventually(async () => expect(await cases(site, returned)).toEqual([]));
    const [study] = await site.json(
      `/dicomweb/studies?StudyInstanceUID=${routed.StudyInstanceUID}`,
    );
    expect(study['00081030']).toEqual({ vr: 'LO', Value: ['HEAD'] });
  });

  it('leaves its hashes in the blob store, by which a reindex knows a damaged file', async () => {
    await flipByte(site, (await indexed(site, images[9])).blob_key);
    await query(
      sql`DELETE FROM instances WHERE uid = ANY (${[uidOf(images[8]), uidOf(images[9])]})`,
    );
    const lines = (await (await site.fetch('/archive/v1/reindex', { method: 'POST' })).text())
      .trim()
      .split('\n');
    expect(JSON.parse(lines.at(-1)).counts).toMatchObject({ restored: 1, damaged: 1 });
  });
});
