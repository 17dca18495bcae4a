import { constants, createHash, type KeyObject, privateEncrypt } from 'node:crypto';

/** The defined terms of MAC Algorithm (0400,0015), with Node's name and the OID of each. */
export const macAlgorithms = {
  RIPEMD160: { hash: 'ripemd160', oid: '1.3.36.3.2.1' },
  MD5: { hash: 'md5', oid: '1.2.840.113549.2.5' },
  SHA1: { hash: 'sha1', oid: '1.3.14.3.2.26' },
  SHA256: { hash: 'sha256', oid: '2.16.840.1.101.3.4.2.1' },
  SHA384: { hash: 'sha384', oid: '2.16.840.1.101.3.4.2.2' },
  SHA512: { hash: 'sha512', oid: '2.16.840.1.101.3.4.2.3' },
} as const;

export type MacAlgorithm = keyof typeof macAlgorithms;

export function isMacAlgorithm(name: string): name is MacAlgorithm {
  return Object.hasOwn(macAlgorithms, name);
}

export function hashOfOid(oid: string): string | undefined {
  return Object.values(macAlgorithms).find((algorithm) => algorithm.oid === oid)?.hash;
}

export const digestOf = (hash: string, bytes: Uint8Array): Buffer =>
  createHash(hash).update(bytes).digest();

/** The DER that goes before a SHA-256 digest (RFC 8017 section 9.2). */
const SHA256_DIGEST_INFO = Buffer.from('3031300d060960864801650304020105000420', 'hex');

/** RSASSA-PKCS1-v1_5 for data of which only the SHA-256 digest is at hand. */
export function signSha256Digest(key: KeyObject, digest: Uint8Array): Buffer {
  const padding = constants.RSA_PKCS1_PADDING;
  return privateEncrypt({ key, padding }, Buffer.concat([SHA256_DIGEST_INFO, digest]));
}
