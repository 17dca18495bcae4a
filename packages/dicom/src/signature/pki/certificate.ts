import { constants, type KeyObject, verify, X509Certificate } from 'node:crypto';
import { Certificate, type Name, type TBSCertificate } from '@peculiar/asn1-x509';
import { SignatureError } from '../errors.ts';
import { parseDer, pemBlocks, trimDer } from './der.ts';

export function parseCertificate(der: Buffer): X509Certificate {
  try {
    const certificate = new X509Certificate(trimDer(der));
    // Node decodes the key only when asked, and throws then if it is damaged.
    certificate.publicKey;
    return certificate;
  } catch (cause) {
    throw new SignatureError('the certificate cannot be decoded', { cause });
  }
}

export const certificatesInPem = (text: string): X509Certificate[] =>
  pemBlocks(text, 'CERTIFICATE').map(parseCertificate);

const parsed = new WeakMap<X509Certificate, TBSCertificate>();

/** The fields that Node does not expose. */
export function fieldsOf(certificate: X509Certificate): TBSCertificate {
  const fields =
    parsed.get(certificate) ??
    parseDer(certificate.raw, Certificate, 'the certificate').tbsCertificate;
  parsed.set(certificate, fields);
  return fields;
}

export function extensionOf<T>(certificate: X509Certificate, oid: string, type: new () => T) {
  const extension = fieldsOf(certificate).extensions?.find(({ extnID }) => extnID === oid);
  return extension && parseDer(extension.extnValue.buffer, type, 'a certificate extension');
}

/** Compares as RFC 5280 section 7.1 asks: without regard to string type, case or spacing. */
export function sameName(left: Name, right: Name): boolean {
  const canonical = (name: Name) =>
    JSON.stringify(
      Array.from(name, (set) =>
        Array.from(set, ({ type, value }) => `${type}=${value}`.replace(/\s+/g, ' ').trim()),
      ),
    ).toLowerCase();
  return canonical(left) === canonical(right);
}

/** `/O=General/CN=CT 1`, from a certificate's `subject` or `issuer`. */
export const formatName = (name: string | undefined): string =>
  name ? `/${name.replaceAll('\n', '/').replace(/\\(?=[^0-9A-F])/g, '')}` : '';

export function validityAt(certificate: X509Certificate, time: Date): 'early' | 'valid' | 'late' {
  if (time < new Date(certificate.validFrom)) return 'early';
  return time > new Date(certificate.validTo) ? 'late' : 'valid';
}

const RSA_PSS = '1.2.840.113549.1.1.10';

const hashBySignatureOid: Record<string, string> = {
  '1.2.840.113549.1.1.5': 'sha1',
  '1.2.840.113549.1.1.11': 'sha256',
  '1.2.840.113549.1.1.12': 'sha384',
  '1.2.840.113549.1.1.13': 'sha512',
  '1.2.840.10045.4.1': 'sha1',
  '1.2.840.10045.4.3.2': 'sha256',
  '1.2.840.10045.4.3.3': 'sha384',
  '1.2.840.10045.4.3.4': 'sha512',
  '2.16.840.1.101.3.4.3.2': 'sha256',
};

/** Checks the signature of a CRL or CMS signer. CMS names the hash apart from the algorithm. */
export function verifySigned(
  data: Uint8Array,
  signature: ArrayBuffer,
  key: KeyObject,
  algorithmOid: string,
  hash = hashBySignatureOid[algorithmOid],
): boolean {
  const value = Buffer.from(signature);
  try {
    if (key.asymmetricKeyType?.startsWith('ed')) return verify(null, data, key, value);
    if (algorithmOid !== RSA_PSS) return hash !== undefined && verify(hash, data, key, value);
    const pss = { key, padding: constants.RSA_PKCS1_PSS_PADDING };
    return ['sha256', 'sha384', 'sha512'].some((name) => verify(name, data, pss, value));
  } catch {
    return false;
  }
}
