import { X509Certificate } from 'node:crypto';
import { afterEach, expect, test, vi } from 'vitest';
import { aSite } from '../testing/objects.ts';
import { secretsInMemory } from '../testing/secrets.ts';
import { ensureGrpcCertificate } from './grpc-certificate.ts';
import { valueIn } from './secret-data.ts';

afterEach(() => vi.useRealTimers());

test('a certificate of 90 days is renewed after 60, under the same authority', async () => {
  const secrets = secretsInMemory();
  const read = (key: string) => valueIn(secrets.objects.get('general-grpc'), key);
  const onDay = async (day: number) => {
    vi.setSystemTime(Date.UTC(2030, 0, 1 + day));
    return (await ensureGrpcCertificate(secrets, aSite())).map(({ reason }) => reason);
  };
  expect(await onDay(0)).toEqual(['CertificateIssued']);
  const authority = read('ca.crt');
  expect(await onDay(59)).toEqual([]);
  expect(await onDay(61)).toEqual(['CertificateRenewed']);
  const renewed = new X509Certificate(read('tls.crt'));
  expect(renewed.verify(new X509Certificate(authority).publicKey)).toBe(true);
  expect(renewed.checkHost('general-signer.imaging.svc')).toBeDefined();
});

test('with a supplied certificate nothing is issued', async () => {
  const secrets = secretsInMemory();
  await ensureGrpcCertificate(secrets, aSite({ grpc: { secretName: 'mine' } }));
  expect(secrets.objects.size).toBe(0);
});

test("someone else's Secret of the same name is not overwritten", async () => {
  const secrets = secretsInMemory({ 'general-grpc': { password: 'x' } });
  await expect(ensureGrpcCertificate(secrets, aSite())).rejects.toMatchObject({
    reason: 'NameTaken',
  });
});
