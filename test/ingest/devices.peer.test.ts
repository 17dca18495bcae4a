import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateUid, SopClass, Tag } from '@gantry/dicom';
import { sql } from '@gantry/runtime';
import { createAuthority, issueCertificate } from '@gantry/runtime/certificates';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  freePort,
  gantry,
  peer,
  pythonPath,
  run,
  runOk,
  type TestSite,
  temporaryDirectory,
  waitFor,
} from '../support/index.ts';
import { CT, image, indexed, newSeries, retrieve, saveImage, send, uidOf } from './images.ts';
import { blobsOf, startSiteOn, storedFiles } from './stores.ts';

describe.each(['a directory', 'S3'])('with images in %s', (store) => {
  const directory = temporaryDirectory();
  const file = (name) => join(directory, name);
  let site: TestSite;
  let stop: () => Promise<unknown>;
  let callbackPort: number;

  beforeAll(async () => {
    const authority = await createAuthority({ commonName: 'Test CA', days: 1 });
    const leaf = (commonName) =>
      issueCertificate(authority, {
        commonName,
        days: 1,
        use: 'tls',
        keyType: 'rsa',
        hosts: ['127.0.0.1'],
      });
    const [server, client] = await Promise.all([leaf('gantry'), leaf('scanner')]);
    writeFileSync(file('ca.pem'), authority.certificate);
    writeFileSync(file('cert.pem'), client.certificate);
    writeFileSync(file('key.pem'), client.key);
    callbackPort = await freePort();
    ({ site, stop } = await startSiteOn(store, {
      spec: {
        tls: { secretName: 'tls', caSecretName: 'tls' },
        storage: { otherAeTitles: ['ARCHIVE'] },
      },
      secrets: {
        tls: {
          'tls.crt': server.certificate,
          'tls.key': server.key,
          'ca.crt': authority.certificate,
        },
      },
      devices: {
        ct: { aeTitle: 'CT01', address: { host: '127.0.0.1', port: callbackPort } },
        cr: {
          aeTitle: 'CR01',
          address: { host: '127.0.0.1', port: callbackPort },
          storage: { commitmentReport: 'NewAssociation' },
        },
        secure: { aeTitle: 'SECURE', tls: 'Mutual' },
        mobile: { aeTitle: 'MOBILE', storage: { commitmentReport: 'SameAssociationOnly' } },
      },
    }));
  });
  afterAll(() => stop?.());

  const dcmtk = (tool, options, files = [], port = site.endpoints.storage.port) =>
    run(peer(tool), ['-aec', 'GANTRY', ...options, '127.0.0.1', String(port), ...files]);

  async function commit(task) {
    const { port } = site.endpoints.storage;
    const defaults = {
      port,
      calling: 'CT01',
      called: 'ARCHIVE',
      mode: 'stay',
      action: 1,
      transaction: generateUid(),
    };
    const script = join(import.meta.dirname, 'commitment.py');
    return JSON.parse(
      (await runOk(pythonPath, [script, JSON.stringify({ ...defaults, ...task })])).stdout,
    );
  }

  it("answers echoscu, and stores storescu's and dcmsend's images", async () => {
    const sent = [image(), image(newSeries(), 2200)];
    expect((await dcmtk('echoscu', [])).code).toBe(0);
    expect((await dcmtk('storescu', [], [saveImage(directory, sent[0])])).code).toBe(0);
    expect((await dcmtk('dcmsend', [], [saveImage(directory, sent[1])])).code).toBe(0);
    for (const one of sent) {
      expect(
        (await retrieve(site, one)).bytes(Tag.PixelData).equals(one.bytes(Tag.PixelData)),
      ).toBe(true);
    }
  });

  it('takes images over TLS, and insists on a certificate where the device must show one', async () => {
    const sent = image();
    const attempt = async (title, options, port = site.endpoints.storage.tlsPort) =>
      (await dcmtk('storescu', ['-aet', title, ...options], [saveImage(directory, sent)], port))
        .code;
    const trust = ['+cf', file('ca.pem')];
    expect(await attempt('SECURE', [], site.endpoints.storage.port)).not.toBe(0);
    expect(await attempt('SECURE', ['+tla', ...trust])).not.toBe(0);
    expect(await indexed(site, sent)).toBeUndefined();
    expect(await attempt('SECURE', ['+tls', file('key.pem'), file('cert.pem'), ...trust])).toBe(0);
    expect(await attempt('CT01', ['+tla', ...trust])).toBe(0);
    expect(await indexed(site, sent)).toBeDefined();
  });

  it('keeps one file of an image that arrives on several associations at once', async () => {
    const before = await storedFiles(site);
    const sent = image();
    expect((await Promise.all([1, 2, 3, 4].map(() => send(site, [sent])))).flat()).toEqual([
      0, 0, 0, 0,
    ]);
    const added = (await storedFiles(site)).filter((key) => !before.includes(key));
    expect(added).toEqual([(await indexed(site, sent)).blob_key]);
  });

  it('commits only what it reads back intact, and a resend repairs the rest', async () => {
    const series = newSeries();
    const sent = [
      image(series),
      image(series),
      image(series),
      image(series),
      image({ ...series, PatientID: 'OTHER' }),
    ];
    const [good, lost, damaged, misnamed, held] = sent.map(uidOf);
    await send(site, sent);
    const blobs = await blobsOf(site);
    await blobs.delete((await indexed(site, lost)).blob_key);
    const key = (await indexed(site, damaged)).blob_key;
    const bytes = await blobs.readBytes(key);
    await blobs.put(key, bytes.fill(0, bytes.length - 1));

    const instances = [good, lost, damaged, held, '1.2.3'].map((uid) => [CT, uid]);
    expect(
      await commit({ instances: [...instances, [SopClass.MRImageStorage, misnamed]] }),
    ).toMatchObject({
      eventType: 2,
      openedBy: 'CT01',
      committed: [good],
      failed: {
        [lost]: 0x0110,
        [damaged]: 0x0110,
        [held]: 0x0110,
        '1.2.3': 0x0112,
        [misnamed]: 0x0119,
      },
    });
    const verified = await gantry(['archive', 'verify', '--data', site.data]);
    expect(verified).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(`(${damaged}) is damaged`),
    });
    expect(verified.stdout).toContain('1 missing, 1 damaged');

    await send(site, sent.slice(1, 3));
    expect(await commit({ calling: 'MOBILE', instances: instances.slice(0, 3) })).toMatchObject({
      eventType: 1,
    });
    const progress = () => site.json(`/archive/v1/studies/${series.StudyInstanceUID}`);
    await waitFor('the record', async () => (await progress()).series[0].committed === 3);
  });

  it('finds a stored file again that the index has lost', async () => {
    const sent = image();
    const path = saveImage(directory, sent);
    expect((await gantry(['archive', 'import', path, '--data', site.data])).code).toBe(0);
    await site.database('storescp').query(sql`DELETE FROM instances WHERE uid = ${uidOf(sent)}`);
    expect((await gantry(['archive', 'reindex', '--data', site.data])).stdout).toContain(
      ' 1 restored',
    );
    expect((await retrieve(site, sent)).bytes(Tag.PixelData)).toEqual(sent.bytes(Tag.PixelData));
  });

  it('refuses a commitment request that it could not answer, or does not understand', async () => {
    const instances = [[CT, '1.2.3']];
    expect(await commit({ calling: 'NOWHERE', instances })).toEqual({ status: 0x0110 });
    expect(await commit({ action: 2, instances })).toEqual({ status: 0x0123 });
    expect(await commit({ instances: [] })).toEqual({ status: 0x0115 });
    const { transaction } = await commit({ instances });
    expect((await commit({ transaction, instances: [[CT, '1.2.4']] })).failed).toEqual({
      '1.2.4': 0x0131,
    });
  });

  it('falls back on a new association when the device has released its own', async () => {
    const report = commit({ mode: 'listen', port: callbackPort });
    await commit({ mode: 'release', instances: [[CT, '1.2.3']] });
    expect(await report).toMatchObject({ openedBy: 'ARCHIVE', failed: { '1.2.3': 0x0112 } });
  });

  it('reports on a new association, from the title that was called, even after a crash', async () => {
    const sent = image();
    await send(site, [sent]);
    expect(
      await commit({ calling: 'CR01', mode: 'release', instances: [[CT, uidOf(sent)]] }),
    ).toEqual({
      status: 0,
    });
    await waitFor('a failed attempt', () => /CR01.*will be tried again/.test(site.logs()));
    await site.kill();
    await site.start();
    expect(await commit({ calling: 'CR01', mode: 'listen', port: callbackPort })).toMatchObject({
      eventType: 1,
      committed: [uidOf(sent)],
      openedBy: 'ARCHIVE',
      asUser: true,
    });
  });
});
