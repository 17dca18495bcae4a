import 'reflect-metadata';
import { createPrivateKey, generateKeyPair, type KeyObject, webcrypto } from 'node:crypto';
import { isIP } from 'node:net';
import { promisify } from 'node:util';
import * as x509 from '@peculiar/x509';

/** Both in PEM; the key is PKCS #8. */
export interface KeyAndCertificate {
  certificate: string;
  key: string;
}

export interface CertificateRequest {
  commonName: string;
  days: number;
  /** Default: ec (P-256). RSA keys have 2048 bits. */
  keyType?: 'ec' | 'rsa';
}

export interface LeafRequest extends CertificateRequest {
  /** `tls` serves as client and as server; `signing` signs documents. */
  use: 'tls' | 'signing';
  /** DNS names and IP addresses. */
  hosts?: readonly string[];
}

const { digitalSignature, keyEncipherment, nonRepudiation, keyCertSign, cRLSign } =
  x509.KeyUsageFlags;
const DAY_MS = 86_400_000;

export function createAuthority(request: CertificateRequest): Promise<KeyAndCertificate> {
  return create(request, undefined, [
    new x509.BasicConstraintsExtension(true, undefined, true),
    new x509.KeyUsagesExtension(keyCertSign | cRLSign, true),
  ]);
}

export function issueCertificate(
  authority: KeyAndCertificate,
  request: LeafRequest,
): Promise<KeyAndCertificate> {
  const { use, hosts = [] } = request;
  const usage = digitalSignature | (use === 'tls' ? keyEncipherment : nonRepudiation);
  const { serverAuth, clientAuth } = x509.ExtendedKeyUsage;
  const names = hosts.map((value) => ({ type: isIP(value) ? 'ip' : 'dns', value }) as const);
  return create(request, authority, [
    new x509.BasicConstraintsExtension(false, undefined, true),
    new x509.KeyUsagesExtension(usage, true),
    ...(use === 'tls' ? [new x509.ExtendedKeyUsageExtension([serverAuth, clientAuth])] : []),
    ...(names.length > 0 ? [new x509.SubjectAlternativeNameExtension(names)] : []),
  ]);
}

async function create(
  { commonName, days, keyType }: CertificateRequest,
  authority: KeyAndCertificate | undefined,
  extensions: x509.Extension[],
): Promise<KeyAndCertificate> {
  const generate = promisify(generateKeyPair);
  const pair = await (keyType === 'rsa'
    ? generate('rsa', { modulusLength: 2048 })
    : generate('ec', { namedCurve: 'P-256' }));
  const publicKey = new x509.PublicKey(pair.publicKey.export({ type: 'spki', format: 'der' }));
  const issuer = authority && new x509.X509Certificate(authority.certificate);
  const subject = [{ CN: [commonName] }];
  const certificate = await x509.X509CertificateGenerator.create({
    subject,
    issuer: issuer?.subjectName ?? subject,
    // A day early: clocks differ, and DCMTK ignores the UTC offset of a signature's time.
    notBefore: new Date(Date.now() - DAY_MS),
    notAfter: new Date(Date.now() + days * DAY_MS),
    publicKey,
    ...(await signerOf(authority ? createPrivateKey(authority.key) : pair.privateKey)),
    extensions: [
      ...extensions,
      await x509.SubjectKeyIdentifierExtension.create(publicKey),
      await x509.AuthorityKeyIdentifierExtension.create(issuer?.publicKey ?? publicKey),
    ],
  });
  return {
    certificate: `${certificate.toString('pem')}\n`,
    key: pair.privateKey.export({ type: 'pkcs8', format: 'pem' }).toString(),
  };
}

async function signerOf(key: KeyObject) {
  const signingAlgorithm =
    key.asymmetricKeyType === 'rsa'
      ? { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' }
      : { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
  const der = key.export({ type: 'pkcs8', format: 'der' });
  const signingKey = await webcrypto.subtle.importKey('pkcs8', der, signingAlgorithm, false, [
    'sign',
  ]);
  return { signingAlgorithm, signingKey };
}
