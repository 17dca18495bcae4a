import { createPrivateKey, type KeyObject, type X509Certificate } from 'node:crypto';
import { certificatesInPem } from '@gantry/dicom/signature';

/** PEM, under the keys of a kubernetes.io/tls Secret. */
export interface KeyMaterial {
  key: string;
  certificates: string;
  authorities: string;
}

export interface SigningKey {
  key: KeyObject;
  certificate: X509Certificate;
  /** What a verifier needs: the intermediates and roots, or else the certificate itself. */
  authorities: X509Certificate[];
}

const MINIMUM_BITS = 2048;

function parseKey(pem: string): KeyObject {
  try {
    return createPrivateKey(pem);
  } catch (cause) {
    throw new Error('tls.key is not an unencrypted private key in PEM form', { cause });
  }
}

export function parseSigningKey(material: KeyMaterial): SigningKey {
  const key = parseKey(material.key);
  const [certificate, ...intermediates] = certificatesInPem(material.certificates);
  if (!certificate) throw new Error('tls.crt holds no certificate in PEM form');
  const bits = key.asymmetricKeyDetails?.modulusLength ?? 0;
  if (key.asymmetricKeyType !== 'rsa' || bits < MINIMUM_BITS) {
    throw new Error(`tls.key must be an RSA key of at least ${MINIMUM_BITS} bits`);
  }
  if (!certificate.checkPrivateKey(key)) throw new Error('tls.key does not belong to tls.crt');
  const authorities = [...intermediates, ...certificatesInPem(material.authorities)];
  return { key, certificate, authorities: authorities.length > 0 ? authorities : [certificate] };
}
