import { createHash, createSign, type KeyObject, type X509Certificate } from 'node:crypto';
import { DataSet } from '../data-set/data-set.ts';
import type { DataElement } from '../data-set/element.ts';
import { describeTag } from '../dictionary/lookup.ts';
import { isPrivate, Tag } from '../dictionary/tags.ts';
import type { BulkOrigin } from '../stream/range-reader.ts';
import { encodingOf, TransferSyntax } from '../uids/transfer-syntaxes.ts';
import { generateUid } from '../uids/uid.ts';
import { formatDateTime } from '../values/date-time.ts';
import { fromInstant } from '../values/time-zone.ts';
import type { Part } from '../write/byte-plan.ts';
import { type MacAlgorithm, macAlgorithms } from './algorithms.ts';
import { SignatureError } from './errors.ts';
import type { SignatureScope } from './locate.ts';
import { feed, fitsExplicitVr, isSignable, macParts, orderedElements } from './mac-stream.ts';
import { coversAllContent, type Profile, profileViolation, requiredTags } from './profiles.ts';
import { purposeCode, VERIFICATION_PURPOSE } from './purposes.ts';

export interface SignatureRequest {
  /** The syntax that the object is in. */
  readonly transferSyntax: string;
  readonly algorithm: MacAlgorithm;
  readonly profile?: Profile;
  /** Sign only these, and what the profile adds. By default all that can be signed is. */
  readonly tags?: readonly number[] | undefined;
  /** 1 to 18. */
  readonly purpose?: number | undefined;
  readonly time?: Date;
  /** Hash in the form of DCMTK before 3.5.4. */
  readonly legacy?: boolean;
  /** Hash VRs as DCMTK takes them in implicit VR. The signature then holds in that syntax alone. */
  readonly nestedUnsigned?: boolean;
}

/** The two items that make up a signature. */
export interface SignatureItems {
  readonly parameters: DataSet;
  readonly item: DataSet;
}

/** A signature that lacks only what the key's holder supplies. */
export interface PreparedSignature extends SignatureItems {
  readonly algorithm: MacAlgorithm;
  readonly parts: readonly Part[];
}

function selectElements(dataSet: DataSet, { tags, profile = 'none' }: SignatureRequest) {
  const required = requiredTags(profile, dataSet);
  const demanded = new Set([...(tags ?? []), ...required]);
  return orderedElements(dataSet).filter((element: DataElement) => {
    const { tag } = element;
    if (demanded.has(tag) && !isSignable(element)) {
      const reason = 'it is never signed, or it is or holds an element of unknown VR';
      throw new SignatureError(`${describeTag(tag)} cannot be signed: ${reason}`);
    }
    if (demanded.has(tag)) return true;
    const wanted = !tags || (isPrivate(tag) && coversAllContent(profile));
    return wanted && isSignable(element) && fitsExplicitVr(element);
  });
}

function freeMacId(dataSet: DataSet): number {
  const items = [Tag.MACParametersSequence, Tag.DigitalSignaturesSequence].flatMap((tag) =>
    dataSet.items(tag),
  );
  const used = new Set(items.map((item) => item.number(Tag.MACIDNumber)));
  let id = 0;
  while (used.has(id)) id++;
  return id;
}

/** Chooses the elements and lays out the bytes to hash. The data set is not changed. */
export function prepareSignature(
  { dataSet, characterSet }: SignatureScope,
  request: SignatureRequest,
  keyType = 'rsa',
): PreparedSignature {
  const { algorithm, profile = 'none', transferSyntax, time = new Date() } = request;
  const elements = selectElements(dataSet, request);
  const tags = elements.map(({ tag }) => tag);
  const violation =
    profile !== 'none' && profileViolation(profile, dataSet, new Set(tags), keyType);
  if (violation) throw new SignatureError(violation);
  if (tags.length === 0) throw new SignatureError('there is no element to sign');
  const purpose = profile === 'srVerification' ? VERIFICATION_PURPOSE : request.purpose;
  const MACIDNumber = freeMacId(dataSet);
  const parameters = DataSet.of({
    MACIDNumber,
    MACCalculationTransferSyntaxUID: encodingOf(transferSyntax).encapsulated
      ? transferSyntax
      : TransferSyntax.ExplicitVRLittleEndian,
    MACAlgorithm: algorithm,
    DataElementsSigned: tags,
  });
  // In UTC, because DCMTK ignores the offset when it compares this with the certificate's dates.
  const fraction = String(time.getUTCMilliseconds()).padStart(3, '0').padEnd(6, '0');
  const item = DataSet.of({
    MACIDNumber,
    DigitalSignatureUID: generateUid(),
    DigitalSignatureDateTime: formatDateTime({ ...fromInstant(time, 'UTC'), fraction }),
    CertificateType: 'X509_1993_SIG',
    DigitalSignaturePurposeCodeSequence: purpose === undefined ? undefined : [purposeCode(purpose)],
  });
  const parts = macParts(elements, item, characterSet, request);
  return { parameters, item, algorithm, parts };
}

/** The digest for a key that is held elsewhere. */
export async function digestToSign(prepared: PreparedSignature, origin?: BulkOrigin) {
  const hash = createHash(macAlgorithms[prepared.algorithm].hash);
  await feed(hash, prepared.parts, origin);
  return hash.digest();
}

export function setTimestamp(item: DataSet, token: Uint8Array): void {
  item.assign({ CertifiedTimestampType: 'CMS_TSP', CertifiedTimestamp: token });
}

export function completeSignature(
  { parameters, item }: SignatureItems,
  certificate: Uint8Array,
  value: Uint8Array,
): SignatureItems {
  return { parameters, item: item.assign({ CertificateOfSigner: certificate, Signature: value }) };
}

export function addSignature(dataSet: DataSet, { parameters, item }: SignatureItems): void {
  dataSet.addItem(Tag.MACParametersSequence, parameters);
  dataSet.addItem(Tag.DigitalSignaturesSequence, item);
}

export interface Credentials {
  readonly key: KeyObject;
  readonly certificate: X509Certificate;
}

/** Signs a data set or item in place, with an RSA, ECDSA or DSA key. */
export async function sign(
  scope: SignatureScope,
  { key, certificate }: Credentials,
  request: SignatureRequest,
): Promise<PreparedSignature & { value: Buffer }> {
  const keyType = key.asymmetricKeyType ?? 'unknown';
  if (!['rsa', 'ec', 'dsa'].includes(keyType)) {
    throw new SignatureError(`a key of type ${keyType} cannot sign; use RSA, ECDSA or DSA`);
  }
  if (!certificate.checkPrivateKey(key)) {
    throw new SignatureError('the private key does not belong to the certificate');
  }
  const prepared = prepareSignature(scope, request, keyType);
  const signer = createSign(macAlgorithms[request.algorithm].hash);
  await feed(signer, prepared.parts);
  const value = signer.sign(key);
  addSignature(scope.dataSet, completeSignature(prepared, certificate.raw, value));
  return { ...prepared, value };
}
