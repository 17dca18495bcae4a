// The requester's side of RFC 3161.
import { randomBytes } from 'node:crypto';
import { OctetString } from '@peculiar/asn1-schema';
import { MessageImprint, PKIStatus, TimeStampReq, TimeStampResp } from '@peculiar/asn1-tsp';
import { AlgorithmIdentifier } from '@peculiar/asn1-x509';
import { digestOf, type MacAlgorithm, macAlgorithms } from '../algorithms.ts';
import { SignatureError } from '../errors.ts';
import { parseDer, sameBytes, toDer } from '../pki/der.ts';
import { covers, parseTimestamp, type Timestamp } from './token.ts';

export interface TimestampQueryOptions {
  /** SHA256 by default. */
  readonly algorithm?: MacAlgorithm;
  /** The OID of the policy to ask for. */
  readonly policy?: string | undefined;
  /** Both are true by default. */
  readonly nonce?: boolean;
  readonly requestCertificate?: boolean;
}

export type TimestampQuery = TimeStampReq;
export type TimestampResponse = TimeStampResp;

/** Positive, and with no leading zero, so that it is a valid DER integer. */
const newNonce = () => Uint8Array.of(0x40, ...randomBytes(8)).buffer;

/** The DER query for a timestamp over a signature's value, without its padding. */
export function createTimestampQuery(signature: Buffer, options: TimestampQueryOptions = {}) {
  const { algorithm = 'SHA256', policy, nonce = true, requestCertificate = true } = options;
  const { hash, oid } = macAlgorithms[algorithm];
  return toDer(
    new TimeStampReq({
      messageImprint: new MessageImprint({
        hashAlgorithm: new AlgorithmIdentifier({ algorithm: oid, parameters: null }),
        hashedMessage: new OctetString(digestOf(hash, signature)),
      }),
      reqPolicy: policy,
      nonce: nonce ? newNonce() : undefined,
      certReq: requestCertificate,
    }),
  );
}

export const parseTimestampQuery = (der: Buffer): TimestampQuery =>
  parseDer(der, TimeStampReq, 'the timestamp query');

export const parseTimestampResponse = (der: Buffer): TimestampResponse =>
  parseDer(der, TimeStampResp, 'the timestamp response');

function mismatch(query: TimestampQuery, { info, certificates }: Timestamp): string | undefined {
  const [asked, given] = [query.messageImprint, info.messageImprint];
  if (asked.hashAlgorithm.algorithm !== given.hashAlgorithm.algorithm) return 'hash algorithm';
  if (!sameBytes(asked.hashedMessage.buffer, given.hashedMessage.buffer)) return 'hash';
  if (query.nonce && !(info.nonce && sameBytes(query.nonce, info.nonce))) return 'nonce';
  if (query.reqPolicy && query.reqPolicy !== info.policy) return 'policy';
  return query.certReq && certificates.length === 0 ? 'certificate' : undefined;
}

/** The token of a response, once it is known to answer the query and to cover the signature. */
export function acceptTimestamp(
  query: TimestampQuery,
  { status, timeStampToken }: TimestampResponse,
  signature: Buffer,
): Buffer {
  if (status.status > PKIStatus.grantedWithMods || !timeStampToken) {
    const reason = status.statusString?.[0] ?? `status ${status.status}`;
    throw new SignatureError(`the timestamp authority refused the query: ${reason}`);
  }
  const token = toDer(timeStampToken);
  const timestamp = parseTimestamp(token);
  const field = mismatch(query, timestamp);
  if (field) throw new SignatureError(`the timestamp lacks the ${field} that the query asked for`);
  if (!covers(timestamp, signature)) {
    throw new SignatureError('the timestamp is for another signature');
  }
  return token;
}
