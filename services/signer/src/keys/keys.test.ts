import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DataSet, Tag, TransferSyntax } from '@gantry/dicom';
import { findSignatures, sign, topLevel, verifySignature } from '@gantry/dicom/signature';
import { createAuthority } from '@gantry/runtime/certificates';
import { afterAll, expect, it } from 'vitest';
import { ownKey } from './key-files.ts';
import { parseSigningKey } from './signing-key.ts';

const directory = mkdtempSync(join(tmpdir(), 'gantry-'));
const request = {
  directory,
  siteName: 'general',
  rotateAfterDays: 1,
  exclusively: (work) => work(),
};
const material = await ownKey(request);

afterAll(() => rmSync(directory, { recursive: true }));

it('keeps the key that it made, where only its user can read it', async () => {
  expect(await ownKey(request)).toEqual(material);
  for (const name of ['signing-key.pem', 'authority-key.pem']) {
    expect(statSync(join(directory, name)).mode & 0o777).toBe(0o600);
  }
});

it('makes signatures that verify decades later, until the data changes', async () => {
  const key = parseSigningKey(material);
  const dataSet = DataSet.of({ PatientName: 'TEST^ALPHA' });
  const transferSyntax = TransferSyntax.ExplicitVRLittleEndian;
  await sign(topLevel(dataSet), key, { transferSyntax, algorithm: 'SHA256' });
  const now = new Date(Date.now() + 25 * 365 * 86_400_000);
  const verify = () => verifySignature(findSignatures(dataSet)[0], { trust: key, now });
  expect(await verify()).toMatchObject({ valid: true });
  dataSet.set(Tag.PatientName, 'TEST^BETA');
  expect(await verify()).toMatchObject({ valid: false });
});

it('says what is wrong with a key that it cannot use', async () => {
  const { key } = await createAuthority({ commonName: 'other', days: 1 });
  expect(() => parseSigningKey({ ...material, key })).toThrow(/must be an RSA key/);
  expect(() => parseSigningKey({ ...material, key: '' })).toThrow(/tls.key is not/);
  expect(() => parseSigningKey({ ...material, certificates: '' })).toThrow(/tls.crt holds no/);
});

it('never replaces an authority whose file is damaged', async () => {
  writeFileSync(join(directory, 'authority-key.pem'), 'damaged');
  await expect(ownKey(request)).rejects.toThrow(/restore it/);
});
