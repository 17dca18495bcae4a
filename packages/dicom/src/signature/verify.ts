import { createVerify, type KeyObject, type X509Certificate } from 'node:crypto';
import { describeTag } from '../dictionary/lookup.ts';
import { Tag } from '../dictionary/tags.ts';
import type { BulkOrigin } from '../stream/range-reader.ts';
import { encodingOf } from '../uids/transfer-syntaxes.ts';
import { parseDateTime } from '../values/date-time.ts';
import { toInstant } from '../values/time-zone.ts';
import { isMacAlgorithm, macAlgorithms } from './algorithms.ts';
import { SignatureError } from './errors.ts';
import type { FoundSignature } from './locate.ts';
import { feed, hasDisputedVr, isSignable, macParts, orderedElements } from './mac-stream.ts';
import { parseCertificate, validityAt } from './pki/certificate.ts';
import { trimDer } from './pki/der.ts';
import { CERTIFICATE_EXPIRED, type Trust, trustProblem } from './pki/trust.ts';
import { type Profile, profileViolation } from './profiles.ts';
import { VERIFICATION_PURPOSE } from './purposes.ts';
import { parseTimestamp, type Timestamp } from './timestamp/token.ts';
import { timestampProblem } from './timestamp/verify.ts';

export interface VerifyOptions {
  readonly trust: Trust;
  readonly timestamps?: 'verify' | 'ignore' | 'require';
  /** Needed if bulk values were left in their source. */
  readonly origin?: BulkOrigin;
  readonly legacy?: boolean;
  readonly now?: Date;
}

export interface Verdict {
  /** The data is unchanged, the signer trusted, and the timestamp as the options demand. */
  readonly valid: boolean;
  readonly certificate?: X509Certificate | undefined;
  readonly timestamp?: Timestamp | undefined;
  /** Why the signature does not fit the data. If it is set, nothing else was checked. */
  readonly dataProblem?: string | undefined;
  /** Why the signer is not trusted. A valid timestamp makes up for expiry. */
  readonly trustProblem?: string | undefined;
  readonly timestampProblem?: string | undefined;
}

export const signedTags = ({ parameters }: FoundSignature): Set<number> =>
  new Set(parameters?.numbers(Tag.DataElementsSigned));

function withoutPadding(value: Buffer, key: KeyObject): Buffer {
  if (key.asymmetricKeyType !== 'rsa') return trimDer(value);
  return value.subarray(0, Math.ceil((key.asymmetricKeyDetails?.modulusLength ?? 0) / 8));
}

function checkSigningTime({ item }: FoundSignature, certificate: X509Certificate): void {
  const time = parseDateTime(item.string(Tag.DigitalSignatureDateTime));
  if (!time) throw new SignatureError('the signature has no valid date and time');
  const validity = validityAt(certificate, toInstant(time, 'UTC'));
  if (validity === 'valid') return;
  const state = validity === 'early' ? 'not yet valid' : 'already expired';
  throw new SignatureError(`certificate was ${state} at signature creation date`);
}

async function checkData(found: FoundSignature, key: KeyObject, options: VerifyOptions) {
  const { parameters, item, dataSet, characterSet } = found;
  if (!parameters) throw new SignatureError('its MAC parameters are missing');
  const algorithm = parameters.string(Tag.MACAlgorithm) ?? '';
  if (!isMacAlgorithm(algorithm)) throw new SignatureError('its MAC algorithm is not supported');
  const syntax = encodingOf(parameters.string(Tag.MACCalculationTransferSyntaxUID) ?? '');
  if (!syntax.explicitVr || syntax.bigEndian) {
    throw new SignatureError('its MAC transfer syntax is not explicit VR little endian');
  }
  const tags = signedTags(found);
  if (tags.size === 0) throw new SignatureError('it lists no signed elements');
  const elements = orderedElements(dataSet).filter(({ tag }) => tags.has(tag));
  const unsignable = elements.find((element) => !isSignable(element));
  if (unsignable) throw new SignatureError(`${describeTag(unsignable.tag)} cannot be signed`);
  const value = withoutPadding(item.bytes(Tag.Signature) ?? Buffer.alloc(0), key);
  const forms = [
    {},
    { literal: true },
    ...(hasDisputedVr(dataSet) ? [{ nestedUnsigned: true }] : []),
  ];
  for (const form of forms) {
    const verifier = createVerify(macAlgorithms[algorithm].hash);
    const parts = macParts(elements, item, characterSet, { legacy: options.legacy, ...form });
    await feed(verifier, parts, options.origin);
    try {
      if (verifier.verify(key, value)) return;
    } catch (cause) {
      throw new SignatureError('its key cannot be used with its MAC algorithm', { cause });
    }
  }
  throw new SignatureError('signature is invalid (document corrupted)');
}

/** The message of a SignatureError. Anything else, such as a failed read, is not a verdict. */
function problemOf(error: unknown): string {
  if (error instanceof SignatureError) return error.message;
  throw error;
}

function checkTimestamp(
  { item }: FoundSignature,
  certificate: X509Certificate,
  { trust, timestamps = 'verify', now = new Date() }: VerifyOptions,
): Pick<Verdict, 'timestamp' | 'timestampProblem'> {
  const token = item.bytes(Tag.CertifiedTimestamp);
  if (timestamps === 'ignore') return {};
  if (!token?.length) return timestamps === 'require' ? { timestampProblem: 'it is absent' } : {};
  try {
    const timestamp = parseTimestamp(token);
    const value = item.bytes(Tag.Signature) ?? Buffer.alloc(0);
    const problem = timestampProblem(timestamp, value, certificate, trust, now);
    return { timestamp, timestampProblem: problem };
  } catch (error) {
    return { timestampProblem: problemOf(error) };
  }
}

export async function verifySignature(
  found: FoundSignature,
  options: VerifyOptions,
): Promise<Verdict> {
  let certificate: X509Certificate | undefined;
  try {
    certificate = parseCertificate(found.item.bytes(Tag.CertificateOfSigner) ?? Buffer.alloc(0));
    await checkData(found, certificate.publicKey, options);
    checkSigningTime(found, certificate);
    const distrust = trustProblem(certificate, options.trust, options.now);
    const stamp = checkTimestamp(found, certificate, options);
    const forgiven = distrust === CERTIFICATE_EXPIRED && stamp.timestamp !== undefined;
    const valid = (!distrust || forgiven) && !stamp.timestampProblem;
    return { valid, certificate, trustProblem: distrust, ...stamp };
  } catch (error) {
    return { valid: false, certificate, dataProblem: problemOf(error) };
  }
}

/** Whether a signature's key and elements meet a profile. It says nothing of its validity. */
export function meetsProfile(found: FoundSignature, verdict: Verdict, profile: Profile): boolean {
  const purpose = found.item.item(Tag.DigitalSignaturePurposeCodeSequence)?.string(Tag.CodeValue);
  if (profile === 'srVerification' && purpose !== String(VERIFICATION_PURPOSE)) return false;
  const keyType = verdict.certificate?.publicKey.asymmetricKeyType;
  return !found.location && !profileViolation(profile, found.dataSet, signedTags(found), keyType);
}
