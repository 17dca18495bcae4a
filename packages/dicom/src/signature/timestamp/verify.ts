import type { X509Certificate } from 'node:crypto';
import type { SignerInfo } from '@peculiar/asn1-cms';
import { ESSCertIDv2, SigningCertificate, SigningCertificateV2 } from '@peculiar/asn1-ess';
import { AsnProp, OctetString } from '@peculiar/asn1-schema';
import {
  AlgorithmIdentifier,
  id_ce_extKeyUsage,
  id_ce_subjectKeyIdentifier,
  id_kp_timeStamping,
  SubjectKeyIdentifier,
} from '@peculiar/asn1-x509';
import { digestOf, hashOfOid } from '../algorithms.ts';
import { extensionOf, fieldsOf, sameName, validityAt, verifySigned } from '../pki/certificate.ts';
import { derSet, parseDer, sameBytes } from '../pki/der.ts';
import { type Trust, trustProblem } from '../pki/trust.ts';
import { covers, type Timestamp } from './token.ts';

const MESSAGE_DIGEST = '1.2.840.113549.1.9.4';
const SIGNING_CERTIFICATE = '1.2.840.113549.1.9.16.2.12';
const SIGNING_CERTIFICATE_V2 = '1.2.840.113549.1.9.16.2.47';

// RFC 5035 leaves the algorithm out when it is SHA-256, which the library does not expect.
AsnProp({ type: AlgorithmIdentifier, optional: true })(ESSCertIDv2.prototype, 'hashAlgorithm');

function attribute<T>({ signedAttrs }: SignerInfo, oid: string, type: new () => T): T | undefined {
  const value = signedAttrs?.find(({ attrType }) => attrType === oid)?.attrValues[0];
  return value && parseDer(value, type, 'an attribute of the timestamp');
}

function isSigner({ sid }: SignerInfo, certificate: X509Certificate): boolean {
  const { issuerAndSerialNumber: named, subjectKeyIdentifier: wanted } = sid;
  const { issuer, serialNumber } = fieldsOf(certificate);
  if (named) return sameName(named.issuer, issuer) && sameBytes(named.serialNumber, serialNumber);
  const keyId = extensionOf(certificate, id_ce_subjectKeyIdentifier, SubjectKeyIdentifier);
  return Boolean(wanted && keyId && sameBytes(wanted.buffer, keyId.buffer));
}

/** The signed attributes name the very certificate (RFC 3161 section 2.4.2, RFC 5816). */
function namesCertificate(signer: SignerInfo, { raw }: X509Certificate): boolean {
  const modern = attribute(signer, SIGNING_CERTIFICATE_V2, SigningCertificateV2)?.certs[0];
  const id = modern ?? attribute(signer, SIGNING_CERTIFICATE, SigningCertificate)?.certs[0];
  const hash = modern ? (hashOfOid(modern.hashAlgorithm?.algorithm ?? '') ?? 'sha256') : 'sha1';
  return id !== undefined && digestOf(hash, raw).equals(Buffer.from(id.certHash.buffer));
}

function isSignedBy({ signer, content }: Timestamp, authority: X509Certificate): boolean {
  const hash = hashOfOid(signer.digestAlgorithm.algorithm);
  const digest = attribute(signer, MESSAGE_DIGEST, OctetString);
  if (!hash || !digest || !signer.signedAttrs) return false;
  // RFC 5652 section 5.4: the attributes are hashed as a SET, not with their implicit tag.
  const signed = derSet(signer.signedAttrs);
  const { signature, signatureAlgorithm } = signer;
  return (
    digestOf(hash, content).equals(Buffer.from(digest.buffer)) &&
    namesCertificate(signer, authority) &&
    verifySigned(signed, signature.buffer, authority.publicKey, signatureAlgorithm.algorithm, hash)
  );
}

/** RFC 3161 section 2.3: the one extended key usage, and critical. */
function mayStamp(certificate: X509Certificate): boolean {
  const usage = fieldsOf(certificate).extensions?.find((one) => one.extnID === id_ce_extKeyUsage);
  return Boolean(usage?.critical) && certificate.keyUsage?.join() === id_kp_timeStamping;
}

/** Why a timestamp does not vouch for the signature that `signer` made; undefined if it does. */
export function timestampProblem(
  timestamp: Timestamp,
  signature: Buffer,
  signer: X509Certificate,
  trust: Trust,
  now: Date,
): string | undefined {
  const { info } = timestamp;
  const intermediates = [...timestamp.certificates, ...(trust.intermediates ?? [])];
  const authority = [...intermediates, ...trust.authorities].find((certificate) =>
    isSigner(timestamp.signer, certificate),
  );
  if (!authority) return 'signer certificate not found';
  if (!isSignedBy(timestamp, authority)) return 'the token does not match its signature';
  if (!mayStamp(authority)) return 'unsuitable certificate purpose';
  const distrust = trustProblem(authority, { ...trust, intermediates }, now);
  if (distrust) return distrust;
  if (info.version !== 1) return `version ${info.version} is not supported`;
  if (!covers(timestamp, signature)) return 'the timestamp is for another signature';
  const name = info.tsa?.directoryName;
  if (name && !sameName(name, fieldsOf(authority).subject)) {
    return "the authority's name differs from its certificate";
  }
  if (validityAt(authority, info.genTime) !== 'valid') {
    return "the time is outside the validity of the authority's certificate";
  }
  return validityAt(signer, info.genTime) === 'valid'
    ? undefined
    : "the time is outside the validity of the signer's certificate";
}
