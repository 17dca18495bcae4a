import { readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { deflateRawSync } from 'node:zlib';
import { generateUid, Tag, TransferSyntax, writeDataSet } from '@gantry/dicom';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  associateRequest,
  context,
  pdu,
  pdv,
  ScriptedPeer,
  storeCommand,
  u32,
} from '../../packages/dimse/src/testing/scripted-peer.ts';
import { runOk, startSite, type TestSite, temporaryDirectory, waitFor } from '../support/index.ts';
import { registerPatient } from './events.ts';
import {
  associate,
  CT,
  EXPLICIT,
  image,
  indexed,
  newSeries,
  retrieve,
  retrieveFile,
  send,
  sendBytes,
  uidOf,
} from './images.ts';
import { storedFiles } from './stores.ts';

const MIB = 2 ** 20;
// Hashing a gibibyte a second time, to sign it, would prove nothing here.
const spec = { signing: { enabled: false }, storage: { limits: { maxInflatedBytes: 64 * MIB } } };
let site: TestSite;
beforeAll(async () => {
  site = await startSite({ spec });
});
afterAll(() => site?.stop());

const incoming = () => join(site.data, 'blobs', '.incoming');

/** The header of an explicit VR element with a 32-bit length. */
function element(tag, vr, length) {
  const bytes = Buffer.alloc(12);
  bytes.writeUInt16LE(tag >>> 16);
  bytes.writeUInt16LE(tag & 0xffff, 2);
  bytes.write(vr, 4);
  bytes.writeUInt32LE(length, 8);
  return bytes;
}

function headerFor(SOPInstanceUID, pixelBytes) {
  const head = writeDataSet(image(newSeries({ SOPInstanceUID, PixelData: undefined })), EXPLICIT);
  return Buffer.concat([head, element(Tag.PixelData, 'OW', pixelBytes)]);
}

/** How far the site's resident memory rises during `work`, in MiB. */
async function growthDuring(work) {
  const resident = async () => {
    const { pid } = site.process.child;
    const kibibytes =
      process.platform === 'linux'
        ? /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]
        : (await runOk('ps', ['-o', 'rss=', '-p', String(pid)])).stdout;
    return Number(kibibytes) / 1024;
  };
  const before = await resident();
  let [peak, done] = [before, false];
  const working = work().finally(() => {
    done = true;
  });
  while (!done) {
    await Promise.race([working, sleep(100)]);
    peak = Math.max(peak, await resident());
  }
  return peak - before;
}

async function scripted(request = associateRequest({ contexts: [context(1, CT, EXPLICIT)] })) {
  const peer = new ScriptedPeer(connect(site.endpoints.storage.port, '127.0.0.1'));
  peer.send(request);
  return { peer, answer: await peer.next() };
}

describe('odd peers', () => {
  it('stores for one that pads UIDs, names no implementation, sets no PDU limit and hangs up', async () => {
    const contexts = [context(1, `${CT}\0`, `${EXPLICIT}\0`)];
    const { peer } = await scripted(associateRequest({ contexts, maxPduLength: 0 }));
    const data = writeDataSet(image(newSeries({ SOPInstanceUID: '1.2.3.1' })), EXPLICIT);
    peer.send(pdu(4, pdv(1, 3, storeCommand(1))), pdu(4, pdv(1, 2, data)));
    expect(await peer.nextStatus()).toBe(0);
    peer.socket.resetAndDestroy();
    expect(await send(site, [image()])).toEqual([0]);
    expect(await indexed(site, '1.2.3.1')).toBeDefined();
    expect(site.logs()).not.toMatch(/"level":"error"/);
  });

  it('rejects a blank calling AE title, and tells the operator why', async () => {
    const { answer } = await scripted(associateRequest({ calling: '' }));
    expect([...answer.subarray(7)]).toEqual([1, 1, 3]);
    await waitFor('the log line', () => site.logs().includes('calling AE title is blank'));
  });

  it('gives back the very bytes: odd number strings, empty names, NULs and private elements', async () => {
    const odd = {
      SliceThickness: '+1.50E0',
      ReferringPhysicianName: '',
      StudyDescription: 'a\0b',
      InstanceNumber: '99999999999',
    };
    const sent = image(newSeries(odd))
      .set(0x00090010, 'VENDOR', 'LO')
      .set(0x00091001, Buffer.of(1, 2), 'OB');
    expect(await send(site, [sent])).toEqual([0]);
    const bytes = writeDataSet(sent, EXPLICIT);
    expect((await retrieveFile(site, sent)).subarray(-bytes.length)).toEqual(bytes);
  });
});

describe('bad data', () => {
  it('is refused with its cause and in little memory, while another association goes on', async () => {
    const bystander = await associate(site);
    const before = await storedFiles(site);
    const refusal = async (data, syntax = EXPLICIT) => {
      const { status, errorComment } = await sendBytes(site, '1.2', data, { syntax });
      return `${status.toString(16)} ${errorComment}`;
    };
    const level = Buffer.concat([
      element(Tag.ContentSequence, 'SQ', 0xffffffff),
      Buffer.from('feff00e0ffffffff', 'hex'),
    ]);
    const bomb = deflateRawSync(Buffer.concat([headerFor('1.2', 200 * MIB)], 200 * MIB), {
      level: 1,
    });
    const growth = await growthDuring(async () => {
      expect(await refusal(headerFor('1.2', 100))).toMatch(/^c000 .*PixelData at offset \d+/);
      expect(await refusal(Buffer.alloc(level.length * 100_000, level))).toMatch(/^c000 /);
      expect(
        await refusal(
          Buffer.concat([bomb], (bomb.length + 1) & ~1),
          TransferSyntax.DeflatedExplicitVRLittleEndian,
        ),
      ).toMatch(/^c000 .*maxInflatedBytes/);
      const zeros = deflateRawSync(Buffer.alloc(60 * MIB), { level: 1 });
      expect(
        await refusal(
          Buffer.concat([zeros], (zeros.length + 1) & ~1),
          TransferSyntax.DeflatedExplicitVRLittleEndian,
        ),
      ).toMatch(/^c000 /);
      const { peer } = await scripted();
      peer.send(Buffer.of(4, 0), u32(0xfffffff0));
      expect((await peer.next())[0]).toBe(7);
    });
    expect(growth).toBeLessThan(150);
    expect(site.logs()).toContain('maxDepth');
    expect(await storedFiles(site)).toEqual(before);
    expect(readdirSync(incoming())).toEqual([]);
    const sent = image();
    const request = { sopInstanceUid: uidOf(sent), data: writeDataSet(sent, EXPLICIT) };
    expect((await bystander.store(bystander.context(CT), request)).status).toBe(0);
    await bystander.release();
  });
});

it('stores 1 GiB in less than 150 MiB of memory', { timeout: 180_000 }, async () => {
  const uid = generateUid();
  async function* data() {
    yield headerFor(uid, 1024 * MIB);
    const block = Buffer.alloc(MIB, 1);
    for (let count = 0; count < 1024; count++) yield block;
  }
  const growth = await growthDuring(async () =>
    expect((await sendBytes(site, uid, data())).status).toBe(0),
  );
  expect(growth).toBeLessThan(150);
  const { size } = statSync(join(site.data, 'blobs', (await indexed(site, uid)).blob_key));
  expect(size).toBeGreaterThan(1024 * MIB);
});

it('has every acknowledged image after kill -9 in a transfer, and no partial one', async () => {
  const series = newSeries();
  const acknowledged = Array.from({ length: 10 }, () => image(series));
  await send(site, acknowledged);
  const uid = generateUid();
  let killed = false;
  async function* data() {
    yield Buffer.concat([headerFor(uid, 8 * MIB)], 4 * MIB);
    await waitFor('the partial file', () =>
      readdirSync(incoming()).some((name) => statSync(join(incoming(), name)).size),
    );
    await site.kill();
    killed = true;
  }
  await expect(sendBytes(site, uid, data())).rejects.toThrow();
  await waitFor('the end of the site', () => killed);
  await site.start();
  for (const sent of acknowledged) {
    expect((await retrieve(site, sent)).bytes(Tag.PixelData)).toEqual(sent.bytes(Tag.PixelData));
  }
  expect(await indexed(site, uid)).toBeUndefined();
  await waitFor(
    'the announcement',
    async () =>
      (await site.json(`/archive/v1/studies/${series.StudyInstanceUID}`)).series[0].announced,
  );
});

it('files alike on two replicas, through a rename in the middle of a series', async () => {
  const data = temporaryDirectory();
  symlinkSync(join(site.data, 'blobs'), join(data, 'blobs'));
  const replica = await startSite({ spec, data, env: { GANTRY_DATABASE_URL: site.databaseUrl } });
  try {
    const series = newSeries();
    const sent = Array.from({ length: 120 }, () => image(series));
    const sending = [
      send(site, sent.slice(0, 80)),
      send(replica, sent.slice(40).reverse()),
      send(replica, sent.slice(0, 40)),
    ];
    await waitFor('the first image', () => indexed(site, sent[0]));
    await registerPatient(site, { ...series, PatientName: 'RENAMED^ALPHA' });
    expect(new Set((await Promise.all(sending)).flat())).toEqual(new Set([0]));
    const metadata = await site.json(`/dicomweb/studies/${series.StudyInstanceUID}/metadata`);
    expect(metadata.map((json) => json['00100010'].Value[0].Alphabetic)).toEqual(
      Array(120).fill('RENAMED^ALPHA'),
    );
  } finally {
    await replica.stop();
  }
});
