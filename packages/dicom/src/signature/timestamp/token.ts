import type { X509Certificate } from 'node:crypto';
import { ContentInfo, id_signedData, SignedData, type SignerInfo } from '@peculiar/asn1-cms';
import { AsnProp, AsnPropTypes } from '@peculiar/asn1-schema';
import { Accuracy, id_ct_tstInfo, TSTInfo } from '@peculiar/asn1-tsp';
import { digestOf, hashOfOid } from '../algorithms.ts';
import { SignatureError } from '../errors.ts';
import { parseCertificate } from '../pki/certificate.ts';
import { parseDer, toDer, trimDer } from '../pki/der.ts';

// RFC 3161 makes the seconds optional, and authorities that claim milliseconds leave them out.
AsnProp({ type: AsnPropTypes.Integer, optional: true })(Accuracy.prototype, 'seconds');

/** An RFC 3161 token, decoded but not yet verified. */
export interface Timestamp {
  readonly info: TSTInfo;
  /** The DER of `info`, as it was signed. */
  readonly content: Buffer;
  readonly signer: SignerInfo;
  readonly certificates: readonly X509Certificate[];
}

const MAX_TOKEN_BYTES = 256 * 1024;

export function parseTimestamp(token: Buffer): Timestamp {
  if (token.length > MAX_TOKEN_BYTES) {
    throw new SignatureError(`the timestamp is longer than ${MAX_TOKEN_BYTES} bytes`);
  }
  const outer = parseDer(trimDer(token), ContentInfo, 'the timestamp');
  const signed = parseDer(outer.content, SignedData, 'the timestamp');
  const { eContentType, eContent } = signed.encapContentInfo;
  const [signer, second] = signed.signerInfos;
  const typed = outer.contentType === id_signedData && eContentType === id_ct_tstInfo;
  if (!typed || !eContent?.single || !signer || second) {
    throw new SignatureError('the timestamp is not an RFC 3161 token with one signer');
  }
  const content = Buffer.from(eContent.single.buffer);
  const certificates = Array.from(signed.certificates ?? []).flatMap(({ certificate }) =>
    certificate ? [parseCertificate(toDer(certificate))] : [],
  );
  return { info: parseDer(content, TSTInfo, 'the timestamp'), content, signer, certificates };
}

/** Whether the imprint is that of the signature, with or without the padding of a DER value. */
export function covers({ info }: Timestamp, signature: Buffer): boolean {
  const hash = hashOfOid(info.messageImprint.hashAlgorithm.algorithm);
  const imprint = Buffer.from(info.messageImprint.hashedMessage.buffer);
  const forms = signature.at(-1) === 0 ? [signature, signature.subarray(0, -1)] : [signature];
  return hash !== undefined && forms.some((form) => digestOf(hash, form).equals(imprint));
}
