import { randomBytes, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { DataSet, readDicom, SopClass, Tag, TransferSyntax, writeDicom } from '@gantry/dicom';
import { findSignatures, verifySignature } from '@gantry/dicom/signature';
import { sql } from '@gantry/runtime';
import { afterAll, describe, expect, it } from 'vitest';
import { flipByte } from '../ingest/stores.ts';
import { serve } from '../outages/support.ts';
import { startSite, waitFor } from '../support/index.ts';
import { bothTools } from './both-tools.ts';
import { signingSite } from './signing-site.ts';

const { pki, samples, ok } = await bothTools();
const site = await startSite();
const { image, send, retrieve, metric } = signingSite(site, pki.path);
const pem = (name) => readFileSync(pki.path(name));
const mr = (attributes?) => image(pki.path('mr.dcm'), attributes);
const backlogOf = (size) =>
  waitFor(`a backlog of ${size}`, async () => (await metric('gantry_signing_backlog')) === size);
const signerOf = ({ items }) => new X509Certificate(items.at(-1).bytes(Tag.CertificateOfSigner));

let authorityIsUp = true;
const authority = await serve(async (request, response) => {
  writeFileSync(pki.path('http.tsq'), await buffer(request));
  if (!authorityIsUp) return response.writeHead(503).end();
  pki.answer('http.tsq', 'http.tsr');
  response.end(pem('http.tsr'));
}, true);
const timestampAuthority = { url: `${authority.url}/`, caSecretName: 'authority' };
const secrets = { authority: authority.ca };

afterAll(async () => {
  authority.stop();
  await site.stop();
});

describe("the site's signature", () => {
  it('satisfies DCMTK whatever the syntax it was stored in and is sent in', async () => {
    const names = `CT_small MR_small_implicit MR_small_bigendian ExplVR_BigEnd image_dfl rtplan
      MR_small_RLE MR_small_jpeg_ls_lossless MR_small_jp2klossless SC_rgb_jpeg_gdcm JPEG-lossy
      SC_rgb_rle_2frame SC_rgb_gdcm_KY SC_rgb_small_odd test-SR waveform_ecg`.split(/\s+/);
    const images = names.map((name) => image(join(samples, `${name}.dcm`)));
    expect(await send(images)).toEqual(names.map(() => 0));
    await backlogOf(0);
    for (const [index, one] of images.entries()) {
      for (const syntax of ['', '*']) {
        const { code, stderr } = await retrieve(one, { syntax });
        expect.soft(code, `${names[index]} as "${syntax}": ${stderr}`).toBe(0);
      }
    }
    for (const syntax of ['*', TransferSyntax.RLELossless, TransferSyntax.ImplicitVRLittleEndian]) {
      const checks = [syntax === '*' ? '+rc' : '+rg'];
      expect(await retrieve(images[0], { syntax, checks }), syntax).toMatchObject({ code: 0 });
    }
  });

  it('covers an object that is too large to be read in one piece', async () => {
    const frames = 5000;
    const one = mr({ NumberOfFrames: frames, PixelData: randomBytes(frames * 64 * 64 * 2) });
    await send([one]);
    for (const syntax of ['*', TransferSyntax.ImplicitVRLittleEndian]) {
      expect((await retrieve(one, { syntax })).code, syntax).toBe(0);
    }
  });

  it('meets the creator profile in implicit VR with signed pixels and a lookup table, or a repeated element (A14)', async () => {
    const table = { LUTDescriptor: [2, 0, 16], ModalityLUTType: 'US', LUTData: [1, 2] };
    const ambiguous = { PixelRepresentation: 1, ModalityLUTSequence: [table] };
    const repeated = mr();
    const object = readDicom(readFileSync(repeated.file));
    const elements = object.dataSet.elements.flatMap((one) =>
      one.tag === Tag.Modality ? [one, one] : one,
    );
    const dataSet = new DataSet();
    for (const element of elements) dataSet.append(element);
    writeFileSync(repeated.file, writeDicom({ ...object, dataSet }));
    const images = [
      mr(ambiguous),
      image(join(samples, 'MR_small_implicit.dcm'), ambiguous),
      repeated,
    ];
    expect(await send(images)).toEqual([0, 0, 0]);
    for (const one of images) {
      for (const syntax of [
        TransferSyntax.ImplicitVRLittleEndian,
        TransferSyntax.ExplicitVRLittleEndian,
      ]) {
        const { code, stderr, dataSet: sent } = await retrieve(one, { syntax, checks: ['+rc'] });
        expect.soft(code, `${images.indexOf(one)} as ${syntax}: ${stderr}`).toBe(0);
        expect(
          (await verifySignature(findSignatures(sent)[0], { trust: { authorities: [] } }))
            .dataProblem,
        ).toBeUndefined();
      }
    }
  });

  it('is on an image that is retrieved before the backlog reaches it', async () => {
    const one = mr();
    await send([one]);
    await backlogOf(0);
    await site.database('storescp').query(sql`
      UPDATE instances SET revision = revision + 1 WHERE uid = ${one.uid}`);
    expect(await retrieve(one)).toMatchObject({ code: 0, purposes: ['14'] });
    await backlogOf(0);
  });

  it('is made again after a correction', async () => {
    const one = mr({ PatientID: 'RENAMED', PatientName: 'TEST^ALPHA', PatientBirthDate: '' });
    await send([one]);
    const before = await retrieve(one);
    const socket = connect(site.endpoints.hl7.port, '127.0.0.1');
    const header = 'MSH|^~\\&|RIS|H|GANTRY|H|20240101||ADT^A08|1|P|2.5||||||UNICODE UTF-8';
    socket.write(`\x0b${header}\rPID|1||RENAMED||TEST^БЕТА\r\x1c\r`);
    await once(socket, 'data').finally(() => socket.destroy());
    const after = await waitFor('the new name', async () => {
      const copy = await retrieve(one);
      return copy.dataSet.string(Tag.PatientName) === 'TEST^БЕТА' && copy;
    });
    expect([before.code, after.code, after.items.length]).toEqual([0, 0, 1]);
  });

  it('follows the rules by device and SOP class', async () => {
    const rules = [
      { callingAeTitles: ['QUIET'], sopClasses: [SopClass.MRImageStorage], action: 'Skip' },
      { callingAeTitles: ['QUIET'], purpose: 'Author' },
    ];
    await site.configure({ spec: { signing: { rules } } });
    const [skipped, authored] = [mr(), image(join(samples, 'CT_small.dcm'))];
    await send([skipped, authored], 'QUIET');
    await backlogOf(0);
    expect(await retrieve(skipped)).toMatchObject({ code: 100 });
    expect(await retrieve(authored)).toMatchObject({ code: 0, purposes: ['1'] });
  });

  it('stays valid when the key is rotated, by age or by a Secret', async () => {
    const images = [];
    const signedWith = async (what, test) =>
      waitFor(what, async () => {
        const one = mr();
        await send([one]);
        const signer = signerOf(await retrieve(one));
        return test(signer) && images.push(one) && signer;
      });
    const first = await signedWith('the first key', () => true);
    const old = new Date(Date.now() - 366 * 86_400_000);
    utimesSync(join(site.data, 'signer', 'signing-key.pem'), old, old);
    await waitFor('the rotation', () => site.logs().includes('signing key was rotated'));
    await signedWith('a new key', ({ serialNumber }) => serialNumber !== first.serialNumber);

    const spec = { signing: { secretName: 'key' } };
    const key = { 'tls.key': pem('rsa.key'), 'tls.crt': pem('rsa.pem'), 'ca.crt': pem('ca.pem') };
    await site.configure({ spec, secrets: { key } });
    const { validTo } = await signedWith("the Secret's key", (one) => one.subject === 'CN=rsa');
    const expiry = await metric('gantry_certificate_expiry_timestamp_seconds.*"signing"');
    expect(expiry).toBe(Date.parse(validTo) / 1000);

    await site.configure({ spec, secrets: { key: { ...key, 'tls.crt': pem('tsa.pem') } } });
    await waitFor('the complaint', () => site.logs().includes('does not belong to tls.crt'));
    await signedWith('the last good key', ({ subject }) => subject === 'CN=rsa');
    for (const one of images) expect((await retrieve(one)).code).toBe(0);
  });

  it('waits out an outage of the timestamp authority and a kill -9', async () => {
    authorityIsUp = false;
    await site.configure({ spec: { signing: { timestampAuthority } }, secrets });
    const images = [mr(), mr(), mr()];
    expect(await send(images)).toEqual([0, 0, 0]);
    await waitFor('a failure', () => metric('gantry_signing_failures_total.*"signer"'));
    await backlogOf(3);
    expect((await retrieve(images[0])).code).toBe(100);

    await site.kill();
    authorityIsUp = true;
    await site.start();
    await backlogOf(0);
    const checks = ['+rg', '+tr', '+cf', pki.path('ca.pem')];
    for (const one of images) expect(await retrieve(one, { checks })).toMatchObject({ code: 0 });
    await site.configure({});
  });

  it('is withheld from a file that no longer has its checksum', async () => {
    const one = mr();
    await send([one]);
    await backlogOf(0);
    await site.database('storescp').transaction(async (transaction) => {
      const [{ uid, blobKey }] = await transaction.query(sql`
        UPDATE instances i SET revision = revision + 1 FROM series se
        WHERE i.uid = ${one.uid} AND se.key = series_key RETURNING se.uid, blob_key AS "blobKey"`);
      await flipByte(site, blobKey);
      transaction.queue({ kind: 'sign', subject: uid });
    });
    await waitFor('the failure', () => metric('gantry_signing_failures_total.*"damaged"'));
    await expect(retrieve(one)).rejects.toThrow('500');
  });
});

describe('incoming signatures', () => {
  async function signed(options: string, key = 'rsa') {
    const one = mr({ IssuerOfPatientID: 'DEVICE' });
    await ok('dcmtk', `+s ${key}.key ${key}.pem ${options} ${one.file} ${one.file}`);
    return one;
  }

  it('are verified, audited, and demanded of the devices that must sign', async () => {
    await site.configure({
      spec: { signing: { trustSecretName: 'devices' } },
      secrets: { devices: { 'ca.crt': pem('ca.pem') } },
      devices: {
        any: { aeTitle: 'ANY', requireSignature: 'Any' },
        creator: { aeTitle: 'CREATOR', requireSignature: 'Creator' },
      },
    });
    pki.issue('stranger', { by: 'stranger' });
    const [good, partial, untrusted, altered] = [
      await signed('+pc'),
      await signed('-t PatientName'),
      await signed('+m2', 'stranger'),
      await signed('+m2'),
    ];
    const bytes = readFileSync(altered.file);
    bytes[5000] ^= 1;
    writeFileSync(altered.file, bytes);

    const refused = 0x0124;
    expect(await send([mr(), partial, good], 'CREATOR')).toEqual([refused, refused, 0]);
    expect(await send([untrusted, altered, partial], 'ANY')).toEqual([refused, refused, 0]);
    expect(await send([altered])).toEqual([0]);

    const checks = ['+rc', '+cf', pki.path('ca.pem')];
    expect(await retrieve(good, { checks })).toMatchObject({
      code: 0,
      purposes: [undefined, '14'],
    });
    const audited = await waitFor('the audit trail', async () => {
      const { entry } = await site.json('/fhir/r5/AuditEvent?code=signature-checked');
      return entry.length === 7 && JSON.stringify(entry);
    });
    for (const text of ['/CN=stranger', 'self-signed certificate', 'document corrupted']) {
      expect(audited).toContain(text);
    }
  });
});
